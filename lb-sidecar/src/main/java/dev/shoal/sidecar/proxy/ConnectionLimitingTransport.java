package dev.shoal.sidecar.proxy;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoop;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.impl.VertxBuilder;
import io.vertx.core.impl.transports.EpollTransport;
import io.vertx.core.impl.transports.JDKTransport;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.spi.transport.Transport;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/**
 * Makes the Vert.x instance, on epoll where that is available, and limits the connections to each
 * port. Vert.x reports a connection only once it has sent something, so idle connections would
 * escape a limit there. The limit is therefore a Netty handler on the listening socket.
 */
public final class ConnectionLimitingTransport {
  /** A listening port on one event loop. */
  private record PortOnLoop(int port, EventLoop loop) {}

  private final int maxPerPort;
  private final Map<PortOnLoop, Consumer<Channel>> initializers = new ConcurrentHashMap<>();
  private final LongAdder refused = new LongAdder();

  public ConnectionLimitingTransport(int maxPerPort) {
    this.maxPerPort = maxPerPort;
  }

  public Vertx newVertx(int loops) {
    // With these off Vert.x writes no files, so the root file system can be read-only.
    FileSystemOptions noFiles =
        new FileSystemOptions().setClassPathResolvingEnabled(false).setFileCachingEnabled(false);
    VertxOptions options =
        new VertxOptions()
            .setEventLoopPoolSize(loops)
            .setDisableTCCL(true)
            .setFileSystemOptions(noFiles);
    Transport epoll = new CappedEpoll();
    return new VertxBuilder(options)
        .findTransport(epoll.isAvailable() ? epoll : new CappedJdk())
        .init()
        .vertx();
  }

  /**
   * Calls {@code initializer} with each connection to this port on this event loop, before any
   * other handler sees its first bytes.
   */
  void onFirstRead(int port, EventLoop loop, Consumer<Channel> initializer) {
    initializers.put(new PortOnLoop(port, loop), initializer);
  }

  /** How many connections were closed for being over the cap. */
  public long refused() {
    return refused.sum();
  }

  /** The epoll transport, with a connection limit on each server. */
  private final class CappedEpoll extends EpollTransport {
    @Override
    public void configure(NetServerOptions options, boolean domain, ServerBootstrap server) {
      super.configure(options, domain, server.handler(new ConnectionLimiter()));
    }
  }

  /** The NIO transport, with a connection limit on each server. */
  private final class CappedJdk extends JDKTransport {
    @Override
    public void configure(NetServerOptions options, boolean domain, ServerBootstrap server) {
      super.configure(options, domain, server.handler(new ConnectionLimiter()));
    }
  }

  /** Closes the accepted connections that are over one port's limit. */
  private final class ConnectionLimiter extends ChannelInboundHandlerAdapter {
    private final AtomicInteger open = new AtomicInteger();

    @Override
    public void channelRead(ChannelHandlerContext port, Object accepted) {
      Channel connection = (Channel) accepted;
      if (open.get() >= maxPerPort) {
        refused.increment();
        connection.unsafe().closeForcibly();
        return;
      }
      open.incrementAndGet();
      connection.closeFuture().addListener(closed -> open.decrementAndGet());
      connection.pipeline().addFirst(new FirstReadHandler());
      port.fireChannelRead(connection);
    }
  }

  /** Runs a connection's initializer when its first bytes arrive, and then removes itself. */
  private final class FirstReadHandler extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext own, Object bytes) {
      Channel connection = own.channel();
      int port = ((InetSocketAddress) connection.localAddress()).getPort();
      initializers
          .getOrDefault(new PortOnLoop(port, connection.eventLoop()), nobody -> {})
          .accept(connection);
      connection.pipeline().remove(this).fireChannelRead(bytes);
    }
  }
}
