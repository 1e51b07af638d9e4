package dev.shoal.frontend.tcp;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;

/**
 * Accepts the clients of one protocol on one port or Unix socket. Closing the server stops only the
 * accepting: connections end with the event loops that they run on.
 */
public final class TcpServer implements AutoCloseable {
  private final Channel listener;

  /** Blocks until the port is bound, or throws {@link UncheckedIOException}. */
  public TcpServer(
      SocketAddress address,
      EventLoopGroup loops,
      ChannelFactory<ServerChannel> channels,
      ConnectionGroup connections,
      TcpProtocol protocol) {
    ServerBootstrap bootstrap = new ServerBootstrap();
    if (address instanceof InetSocketAddress) {
      bootstrap
          .childOption(ChannelOption.TCP_NODELAY, true)
          .childOption(ChannelOption.SO_KEEPALIVE, true);
    }
    ChannelFuture bound =
        bootstrap
            .group(loops)
            .channelFactory(channels)
            .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
            .childOption(ChannelOption.RCVBUF_ALLOCATOR, new SharedReadBufferAllocator())
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    connections.admit(channel, protocol);
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      String message =
          "cannot listen for "
              + protocol.name()
              + " on "
              + address
              + ": "
              + bound.cause().getMessage();
      throw new UncheckedIOException(message, new IOException(bound.cause()));
    }
    listener = bound.channel();
  }

  public int port() {
    return ((InetSocketAddress) listener.localAddress()).getPort();
  }

  @Override
  public void close() {
    listener.close().awaitUninterruptibly();
  }
}
