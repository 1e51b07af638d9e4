package dev.shoal.protocol.memcached;

import dev.shoal.protocol.cache.CacheApi;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.time.InstantSource;

/** Listens for memcached clients. Connections end with the event loops that they run on. */
public final class MemcachedServer implements AutoCloseable {
  private final Channel listener;

  private MemcachedServer(Channel listener) {
    this.listener = listener;
  }

  /** Blocks until the port is bound, or throws {@link UncheckedIOException}. */
  public static MemcachedServer start(
      InetSocketAddress address,
      EventLoopGroup loops,
      Class<? extends ServerChannel> channelType,
      CacheApi cache) {
    CommandRunner runner = new CommandRunner(cache, InstantSource.system());
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loops)
            .channel(channelType)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .childOption(ChannelOption.SO_KEEPALIVE, true)
            .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    channel.pipeline().addLast(new Connection(runner));
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      String message =
          "cannot listen for memcached on " + address + ": " + bound.cause().getMessage();
      throw new UncheckedIOException(message, new IOException(bound.cause()));
    }
    return new MemcachedServer(bound.channel());
  }

  public int port() {
    return ((InetSocketAddress) listener.localAddress()).getPort();
  }

  @Override
  public void close() {
    listener.close().awaitUninterruptibly();
  }
}
