package dev.shoal.runtime.grpc;

import com.google.common.base.Suppliers;
import com.google.common.net.HostAndPort;
import dev.shoal.link.Link;
import dev.shoal.link.LinkEndpoint;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.MethodDescriptor;
import io.grpc.netty.NettyServerBuilder;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.handler.ssl.SslProvider;
import java.io.UncheckedIOException;
import java.util.function.Predicate;
import java.util.function.Supplier;
import javax.net.ssl.SSLException;

/**
 * Opens and accepts links under the same rules of TLS and roles as {@link GrpcTransport} has for
 * gRPC.
 */
public final class LinkTransport {
  /** Takes over a link whose caller has been identified. It is called on the link's event loop. */
  @FunctionalInterface
  public interface Acceptor {
    void accept(Channel link, Predicate<MethodDescriptor<?, ?>> mayCall);
  }

  private final MutualTls tls;
  private final Supplier<SslContext> clientContext;
  private final Supplier<SslContext> serverContext;

  public LinkTransport(MutualTls tls) {
    this.tls = tls;
    clientContext =
        Suppliers.memoize(() -> context(SslContextBuilder.forClient().keyManager(tls.keys())));
    serverContext =
        Suppliers.memoize(
            () -> context(SslContextBuilder.forServer(tls.keys()).clientAuth(ClientAuth.REQUIRE)));
  }

  /** Returns a link to the gRPC port at {@code address}, on a loop from {@link NativeSockets}. */
  public Link linkTo(String address, EventLoop loop) {
    HostAndPort target = HostAndPort.fromString(address);
    boolean plain = !tls.isOn() || MutualTls.isOwnPod(target.getHost());
    return new Link(
        new LinkEndpoint(
            target.getHost(),
            target.getPort(),
            loop,
            NativeSockets::newLinkChannel,
            plain ? null : clientContext.get()));
  }

  /**
   * Makes a gRPC server accept links on its port too, and run both on loops from {@link
   * NativeSockets}.
   */
  public NettyServerBuilder alsoAccepting(
      NettyServerBuilder server,
      EventLoopGroup listening,
      EventLoopGroup workers,
      Acceptor acceptor) {

    return server
        .bossEventLoopGroup(listening)
        .workerEventLoopGroup(PrefaceSorter.keepingLoops(workers))
        .channelFactory(() -> {
          ServerChannel listener = NativeSockets.serverChannel().newChannel();
          listener.pipeline().addLast(new PrefaceSorter(workers, link -> identify(link, acceptor)));
          return listener;
        });
  }

  /** Returns what a caller in the same pod may call. */
  public Predicate<MethodDescriptor<?, ?>> mayCallWithinPod() {
    return method -> !tls.isOn() || RoleAuthorizer.allows(CertificateRole.CLIENT, method);
  }

  private void identify(Channel link, Acceptor acceptor) {
    if (!tls.isOn() || LoopbackOrTlsNegotiator.isWithinPod(link)) {
      acceptor.accept(link, mayCallWithinPod());
      return;
    }
    SslHandler secure = serverContext.get().newHandler(link.alloc());
    link.pipeline()
        .addLast(
            secure,
            new ChannelInboundHandlerAdapter() {
              @Override
              public void userEventTriggered(ChannelHandlerContext context, Object event) {
                if (event instanceof SslHandshakeCompletionEvent handshake
                    && handshake.isSuccess()) {
                  CertificateRole role = RoleAuthorizer.roleIn(secure.engine().getSession());
                  acceptor.accept(link, method -> RoleAuthorizer.allows(role, method));
                  context.pipeline().remove(this);
                }
              }

              @Override
              public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                context.close();
              }
            });
  }

  private SslContext context(SslContextBuilder builder) {
    try {
      return builder
          .sslProvider(SslProvider.JDK)
          .trustManager(tls.trust())
          .protocols(MutualTls.PROTOCOL)
          .build();
    } catch (SSLException e) {
      throw new UncheckedIOException(e);
    }
  }
}
