package dev.shoal.sidecar.proxy;

import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.sidecar.upstream.Upstream;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelOption;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslHandler;
import io.vertx.core.impl.ContextInternal;
import io.vertx.core.impl.VertxInternal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One event loop's {@link FastPathUpstreamConnection}s. The most recently used is taken first, so
 * that the rest expire.
 */
final class FastPathUpstreamPool {
  private final Bootstrap bootstrap;
  private final @Nullable SslContext peerTls;
  private final Map<Upstream, Deque<FastPathUpstreamConnection>> idle = new HashMap<>();

  FastPathUpstreamPool(ContextInternal loop, MutualTls tls) {
    VertxInternal vertx = loop.owner();
    bootstrap =
        new Bootstrap()
            .group(loop.nettyEventLoop())
            .channelFactory(vertx.transport().channelFactory(false))
            .resolver(vertx.nettyAddressResolverGroup())
            .option(
                ChannelOption.CONNECT_TIMEOUT_MILLIS, DecodedUpstreamPool.CONNECT_TIMEOUT_MILLIS);
    peerTls = tls.isOn() ? PeerTls.clientContext(tls) : null;
  }

  /** Answers through {@link FastPathExchange#onLink}, at once if there is an idle link. */
  void open(Upstream upstream, FastPathExchange exchange) {
    Deque<FastPathUpstreamConnection> links = idleTo(upstream);
    for (FastPathUpstreamConnection link; (link = links.pollFirst()) != null; ) {
      if (link.isOpen()) {
        exchange.onLink(link);
        return;
      }
    }
    connect(
        upstream,
        new FastPathUpstreamConnection(free -> idleTo(upstream).addFirst(free)),
        exchange);
  }

  /** Closes the links that have been idle too long, and forgets members that have left. */
  void expire(long now) {
    idle.entrySet()
        .removeIf(entry -> {
          Deque<FastPathUpstreamConnection> links = entry.getValue();
          long longest =
              TimeUnit.SECONDS.toNanos(
                  tlsTo(entry.getKey()) == null
                      ? DecodedUpstreamPool.KEEP_ALIVE_SECONDS
                      : PeerTls.KEEP_ALIVE_SECONDS);
          while (!links.isEmpty() && now - links.getLast().idleSince() > longest) {
            links.removeLast().close();
          }
          return links.isEmpty();
        });
  }

  private void connect(
      Upstream upstream, FastPathUpstreamConnection link, FastPathExchange exchange) {
    SslContext tls = tlsTo(upstream);
    ChannelFuture connected =
        bootstrap
            .clone()
            .handler(link)
            .connect(upstream.address().getHost(), upstream.address().getPort());
    connected.addListener(done -> {
      if (!done.isSuccess() || tls == null) {
        exchange.onLink(done.isSuccess() ? link : null);
        return;
      }
      SslHandler handshake = tls.newHandler(connected.channel().alloc());
      connected.channel().pipeline().addFirst(handshake);
      handshake
          .handshakeFuture()
          .addListener(met -> exchange.onLink(met.isSuccess() ? link : null));
    });
  }

  private Deque<FastPathUpstreamConnection> idleTo(Upstream upstream) {
    return idle.computeIfAbsent(upstream, first -> new ArrayDeque<>());
  }

  private @Nullable SslContext tlsTo(Upstream upstream) {
    return upstream.mayBeSidecar() ? peerTls : null;
  }
}
