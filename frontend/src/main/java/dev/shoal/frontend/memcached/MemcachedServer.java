package dev.shoal.frontend.memcached;

import dev.shoal.frontend.api.CacheApi;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.util.concurrent.FastThreadLocal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.InstantSource;
import java.util.Collection;
import java.util.Collections;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Listens for memcached clients. Connections end with the event loops that they run on. */
public final class MemcachedServer implements AutoCloseable {
  /**
   * @param backlogBytes for unfinished commands and unsent replies, of all connections together
   * @param localCopies called once on each loop, in a program that holds copies
   */
  public record Settings(
      int mostConnections, long backlogBytes, @Nullable Supplier<LocalCopyAccess> localCopies) {}

  private static final Settings WITHOUT_COPIES = new Settings(4096, 8 << 20, null);

  private final Set<TcpConnection> connections = ConcurrentHashMap.newKeySet();
  private final TcpConnection.OfServer shared;
  private final int mostConnections;
  private final Channel listener;

  /** Blocks until the port is bound, or throws {@link UncheckedIOException}. */
  public MemcachedServer(
      InetSocketAddress address,
      EventLoopGroup loops,
      Class<? extends ServerChannel> channelType,
      CacheApi cache,
      Settings settings) {
    mostConnections = settings.mostConnections();
    shared =
        new TcpConnection.OfServer(
            new CommandRunner(cache, InstantSource.system()),
            new ConnectionBufferBudget(settings.backlogBytes()),
            forEachLoop(settings.localCopies()));
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loops)
            .channel(channelType)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .childOption(ChannelOption.SO_KEEPALIVE, true)
            .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
            .childOption(ChannelOption.RCVBUF_ALLOCATOR, new SharedReadBufferAllocator())
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    admit(channel);
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      String message =
          "cannot listen for memcached on " + address + ": " + bound.cause().getMessage();
      throw new UncheckedIOException(message, new IOException(bound.cause()));
    }
    listener = bound.channel();
  }

  /** A server for a program that holds no copies. */
  public static MemcachedServer start(
      InetSocketAddress address,
      EventLoopGroup loops,
      Class<? extends ServerChannel> channelType,
      CacheApi cache) {
    return new MemcachedServer(address, loops, channelType, cache, WITHOUT_COPIES);
  }

  public int port() {
    return ((InetSocketAddress) listener.localAddress()).getPort();
  }

  public Collection<TcpConnection> connections() {
    return Collections.unmodifiableSet(connections);
  }

  @Override
  public void close() {
    listener.close().awaitUninterruptibly();
  }

  private void admit(Channel channel) {
    if (connections.size() >= mostConnections) {
      String refusal =
          "SERVER_ERROR too many connections: the limit is " + mostConnections + "\r\n";
      channel
          .writeAndFlush(Unpooled.copiedBuffer(refusal, StandardCharsets.US_ASCII))
          .addListener(ChannelFutureListener.CLOSE);
      return;
    }
    TcpConnection connection = new TcpConnection(channel, shared);
    connections.add(connection);
    channel.closeFuture().addListener(closed -> connections.remove(connection));
    channel.pipeline().addLast(connection);
  }

  private static FastThreadLocal<TcpConnection.OfLoop> forEachLoop(
      @Nullable Supplier<LocalCopyAccess> localCopies) {
    return new FastThreadLocal<>() {
      @Override
      protected TcpConnection.OfLoop initialValue() {
        return new TcpConnection.OfLoop(
            new ReplyBatcher(), localCopies == null ? null : new FastPathGets(localCopies.get()));
      }
    };
  }
}
