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
 * Makes the event loops, on epoll where there is one, and caps the connections to each port. Vert.x
 * tells of a connection only once it has sent something, so the cap sits beneath it.
 */
public final class ConnectionLimitingTransport {
  private record Door(int port, EventLoop loop) {}

  private final int mostPerPort;
  private final Map<Door, Consumer<Channel>> greeters = new ConcurrentHashMap<>();
  private final LongAdder refused = new LongAdder();

  public ConnectionLimitingTransport(int mostPerPort) {
    this.mostPerPort = mostPerPort;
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
   * Shows {@code greeter} each connection to this port and loop, before its first bytes are read.
   */
  void greet(int port, EventLoop loop, Consumer<Channel> greeter) {
    greeters.put(new Door(port, loop), greeter);
  }

  /** How many connections were closed for being over the cap. */
  public long refused() {
    return refused.sum();
  }

  private final class CappedEpoll extends EpollTransport {
    @Override
    public void configure(NetServerOptions options, boolean domain, ServerBootstrap server) {
      super.configure(options, domain, server.handler(new Cap()));
    }
  }

  private final class CappedJdk extends JDKTransport {
    @Override
    public void configure(NetServerOptions options, boolean domain, ServerBootstrap server) {
      super.configure(options, domain, server.handler(new Cap()));
    }
  }

  private final class Cap extends ChannelInboundHandlerAdapter {
    private final AtomicInteger open = new AtomicInteger();

    @Override
    public void channelRead(ChannelHandlerContext port, Object accepted) {
      Channel connection = (Channel) accepted;
      if (open.get() >= mostPerPort) {
        refused.increment();
        connection.unsafe().closeForcibly();
        return;
      }
      open.incrementAndGet();
      connection.closeFuture().addListener(closed -> open.decrementAndGet());
      connection.pipeline().addFirst(new Greeting());
      port.fireChannelRead(connection);
    }
  }

  private final class Greeting extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext own, Object bytes) {
      Channel connection = own.channel();
      int port = ((InetSocketAddress) connection.localAddress()).getPort();
      greeters
          .getOrDefault(new Door(port, connection.eventLoop()), nobody -> {})
          .accept(connection);
      connection.pipeline().remove(this).fireChannelRead(bytes);
    }
  }
}
