package dev.shoal.runtime.grpc;

import dev.shoal.runtime.tls.MutualTls;
import io.grpc.netty.GrpcHttp2ConnectionHandler;
import io.grpc.netty.InternalProtocolNegotiator;
import io.grpc.netty.InternalProtocolNegotiators;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerAdapter;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.ssl.SslContext;
import io.netty.util.AsciiString;
import java.net.InetSocketAddress;

/**
 * Lets one port serve plain text to callers in the same pod and TLS to all others. It uses gRPC's
 * internal negotiator interface, because the public credentials API cannot choose for each
 * connection.
 */
final class LoopbackOrTlsNegotiator implements InternalProtocolNegotiator.ProtocolNegotiator {
  private final InternalProtocolNegotiator.ProtocolNegotiator plain =
      InternalProtocolNegotiators.serverPlaintext();
  private final InternalProtocolNegotiator.ProtocolNegotiator secure;

  LoopbackOrTlsNegotiator(SslContext context) {
    secure = InternalProtocolNegotiators.serverTls(context);
  }

  @Override
  public AsciiString scheme() {
    return secure.scheme();
  }

  @Override
  public ChannelHandler newHandler(GrpcHttp2ConnectionHandler grpc) {
    return new ChannelHandlerAdapter() {
      @Override
      public void handlerAdded(ChannelHandlerContext context) {
        context
            .pipeline()
            .replace(
                this, null, (isWithinPod(context.channel()) ? plain : secure).newHandler(grpc));
      }
    };
  }

  @Override
  public void close() {
    plain.close();
    secure.close();
  }

  static boolean isWithinPod(Channel channel) {
    return channel.localAddress() instanceof InetSocketAddress local
        && channel.remoteAddress() instanceof InetSocketAddress remote
        && MutualTls.isOwnPod(local.getAddress().getHostAddress())
        && remote.getAddress().isLoopbackAddress();
  }
}
