package dev.shoal.link;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandler;
import java.util.function.Consumer;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/**
 * Where a {@link Link} connects to, and how.
 *
 * @param loop the event loop that does the link's I/O and completes its calls
 * @param tls the caller's side of mutual TLS, or null for plain text
 */
public record LinkEndpoint(
    String host,
    int port,
    EventLoop loop,
    ChannelFactory<Channel> channels,
    @Nullable SslContext tls) {
  private static final int CONNECT_TIMEOUT_MILLIS = 2000;

  /**
   * Connects a channel, sends the preface, starts TLS if it is used, and then hands the channel
   * over.
   */
  ChannelFuture connect(Consumer<Channel> onConnected) {
    ChannelHandler opener =
        new ChannelInboundHandlerAdapter() {
          @Override
          public void channelActive(ChannelHandlerContext context) {
            context.writeAndFlush(Unpooled.wrappedBuffer(Frames.preface()));
            if (tls != null) {
              context.pipeline().addLast(tlsHandler(tls, context.channel()));
            }
            context.pipeline().remove(this);
            onConnected.accept(context.channel());
          }
        };
    return new Bootstrap()
        .group(loop)
        .channelFactory(channels)
        .option(ChannelOption.TCP_NODELAY, true)
        .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
        .handler(opener)
        .connect(host, port);
  }

  /** Asks the trust manager to check the server's name, as gRPC does. */
  private SslHandler tlsHandler(SslContext context, Channel channel) {
    SslHandler handler = context.newHandler(channel.alloc(), host, port);
    SSLParameters parameters = handler.engine().getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    handler.engine().setSSLParameters(parameters);
    return handler;
  }
}
