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

  /**
   * Passes a connection to {@link FastPathExchange#onConnection}, at once if there is an idle one.
   */
  void open(Upstream upstream, FastPathExchange exchange) {
    Deque<FastPathUpstreamConnection> connections = idleTo(upstream);
    for (FastPathUpstreamConnection connection; (connection = connections.pollFirst()) != null; ) {
      if (connection.isOpen()) {
        exchange.onConnection(connection);
        return;
      }
    }
    connect(
        upstream,
        new FastPathUpstreamConnection(free -> idleTo(upstream).addFirst(free)),
        exchange);
  }

  /**
   * Closes the connections that have been idle too long, and forgets the upstreams that have none
   * left.
   */
  void expire(long nowNanos) {
    idle.entrySet()
        .removeIf(entry -> {
          Deque<FastPathUpstreamConnection> connections = entry.getValue();
          long maxIdleNanos =
              TimeUnit.SECONDS.toNanos(
                  tlsTo(entry.getKey()) == null
                      ? DecodedUpstreamPool.KEEP_ALIVE_SECONDS
                      : PeerTls.KEEP_ALIVE_SECONDS);
          while (!connections.isEmpty()
              && nowNanos - connections.getLast().idleSinceNanos() > maxIdleNanos) {
            connections.removeLast().close();
          }
          return connections.isEmpty();
        });
  }

  private void connect(
      Upstream upstream, FastPathUpstreamConnection connection, FastPathExchange exchange) {
    SslContext tls = tlsTo(upstream);
    ChannelFuture connected =
        bootstrap
            .clone()
            .handler(connection)
            .connect(upstream.address().getHost(), upstream.address().getPort());
    connected.addListener(done -> {
      if (!done.isSuccess() || tls == null) {
        exchange.onConnection(done.isSuccess() ? connection : null);
        return;
      }
      SslHandler handshake = tls.newHandler(connected.channel().alloc());
      connected.channel().pipeline().addFirst(handshake);
      handshake
          .handshakeFuture()
          .addListener(met -> exchange.onConnection(met.isSuccess() ? connection : null));
    });
  }

  private Deque<FastPathUpstreamConnection> idleTo(Upstream upstream) {
    return idle.computeIfAbsent(upstream, first -> new ArrayDeque<>());
  }

  private @Nullable SslContext tlsTo(Upstream upstream) {
    return upstream.mayBeSidecar() ? peerTls : null;
  }
}
