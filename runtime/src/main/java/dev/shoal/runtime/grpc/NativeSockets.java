package dev.shoal.runtime.grpc;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.epoll.EpollMode;
import io.netty.channel.epoll.EpollServerDomainSocketChannel;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.Optional;

/** Chooses Netty's epoll transport where it is available, and its portable one elsewhere. */
public final class NativeSockets {
  private static final boolean EPOLL = Epoll.isAvailable();

  private static final int KEEP_ALIVE_IDLE_SECONDS = 30;
  private static final int KEEP_ALIVE_INTERVAL_SECONDS = 5;

  private NativeSockets() {}

  /**
   * Has the kernel close a connection whose peer has vanished. With epoll that takes about a
   * minute, as it does for gRPC, and not the default of two hours.
   */
  static void detectDeadPeer(Channel channel) {
    channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
    if (channel instanceof EpollSocketChannel epoll) {
      epoll
          .config()
          .setTcpKeepIdle(KEEP_ALIVE_IDLE_SECONDS)
          .setTcpKeepIntvl(KEEP_ALIVE_INTERVAL_SECONDS);
    }
  }

  public static EventLoopGroup newLoops(int threads, String name) {
    DefaultThreadFactory factory = new DefaultThreadFactory(name, true);
    return EPOLL
        ? new EpollEventLoopGroup(threads, factory)
        : new NioEventLoopGroup(threads, factory);
  }

  public static ChannelFactory<ServerChannel> serverChannel() {
    return EPOLL
        ? () -> acceptingLevelTriggered(new EpollServerSocketChannel())
        : NioServerSocketChannel::new;
  }

  static Channel newLinkChannel() {
    return EPOLL ? levelTriggered(new EpollSocketChannel()) : new NioSocketChannel();
  }

  public static Class<? extends Channel> clientChannel() {
    return EPOLL ? EpollSocketChannel.class : NioSocketChannel.class;
  }

  /** Returns the channel that listens on a Unix socket, which only epoll has. */
  public static Optional<ChannelFactory<ServerChannel>> unixServerChannel() {
    return EPOLL
        ? Optional.of(() -> acceptingLevelTriggered(new EpollServerDomainSocketChannel()))
        : Optional.empty();
  }

  private static ServerChannel acceptingLevelTriggered(ServerChannel listener) {
    listener
        .pipeline()
        .addLast(
            new ChannelInboundHandlerAdapter() {
              @Override
              public void channelRead(ChannelHandlerContext context, Object accepted) {
                context.fireChannelRead(levelTriggered((Channel) accepted));
              }
            });
    return listener;
  }

  /**
   * In its default, edge-triggered mode Netty reads until a read finds nothing, which is a wasted
   * system call for each small request.
   */
  private static Channel levelTriggered(Channel unregistered) {
    unregistered.config().setOption(EpollChannelOption.EPOLL_MODE, EpollMode.LEVEL_TRIGGERED);
    return unregistered;
  }
}
