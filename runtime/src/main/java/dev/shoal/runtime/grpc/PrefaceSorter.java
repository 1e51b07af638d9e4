package dev.shoal.runtime.grpc;

import com.google.common.reflect.Reflection;
import dev.shoal.link.Frames;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoopGroup;
import io.netty.util.ReferenceCountUtil;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lets a gRPC server's port serve links too, so that they need no port, Service or NetworkPolicy of
 * their own. It sits in the listening channel's pipeline, reads the first bytes of each new
 * connection, and passes it on to gRPC unless they are a link's preface.
 */
final class PrefaceSorter extends ChannelInboundHandlerAdapter {
  private static final int FIRST_BYTES_TIMEOUT_SECONDS = 30;
  private static final ByteBuf PREFACE = Unpooled.wrappedBuffer(Frames.preface()).asReadOnly();

  private static final Object TAKEN_OVER = new Object();

  private final EventLoopGroup workers;
  private final Consumer<Channel> serveLink;

  /** {@code serveLink} is called on the worker loop that the link has been given. */
  PrefaceSorter(EventLoopGroup workers, Consumer<Channel> serveLink) {
    this.workers = workers;
    this.serveLink = serveLink;
  }

  /**
   * Returns the group that the server must be given for its connections. They are on a worker loop
   * already, and must stay there, because gRPC binds its timers to the loop on which it sets a
   * connection up.
   */
  static EventLoopGroup keepingLoops(EventLoopGroup workers) {
    return Reflection.newProxy(
        EventLoopGroup.class,
        (group, method, arguments) -> {
          if (method.getName().equals("register") && arguments[0] instanceof Channel channel) {
            // This event is queued behind the task that sets the connection up.
            channel.pipeline().fireUserEventTriggered(TAKEN_OVER);
            return channel.newSucceededFuture();
          }
          return method.invoke(workers, arguments);
        });
  }

  @Override
  public void channelRead(ChannelHandlerContext listener, Object accepted) {
    Channel channel = (Channel) accepted;
    channel.pipeline().addLast(new FirstBytes(listener));
    workers.register(channel);
  }

  /** Holds a connection's first bytes, and replays them once the connection has been set up. */
  private final class FirstBytes extends ChannelInboundHandlerAdapter {
    private final ChannelHandlerContext listener;
    private final ByteBuf held = Unpooled.buffer();
    private @Nullable Future<?> timeout;
    private boolean sorted;

    FirstBytes(ChannelHandlerContext listener) {
      this.listener = listener;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
      Channel channel = context.channel();
      timeout =
          context
              .executor()
              .schedule(() -> channel.close(), FIRST_BYTES_TIMEOUT_SECONDS, TimeUnit.SECONDS);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object bytes) {
      held.writeBytes((ByteBuf) bytes);
      ReferenceCountUtil.release(bytes);
      if (sorted) {
        return;
      }
      Channel channel = context.channel();
      int compared = Math.min(held.readableBytes(), PREFACE.capacity());
      if (!ByteBufUtil.equals(held, 0, PREFACE, 0, compared)) {
        sorted = true;
        channel.config().setAutoRead(false);
        listener.executor().execute(() -> passToGrpc(channel));
      } else if (compared == PREFACE.capacity()) {
        held.skipBytes(compared);
        NativeSockets.detectDeadPeer(channel);
        serveLink.accept(channel);
        replay(context);
      }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
      if (TAKEN_OVER.equals(event)) {
        context.channel().config().setAutoRead(true);
        replay(context);
      } else {
        context.fireUserEventTriggered(event);
      }
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext context) {
      if (timeout != null) {
        timeout.cancel(false);
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      context.close();
    }

    private void passToGrpc(Channel channel) {
      if (channel.isActive() && listener.channel().isActive()) {
        listener.fireChannelRead(channel);
      } else {
        channel.close();
      }
    }

    private void replay(ChannelHandlerContext context) {
      context.pipeline().remove(this);
      context.pipeline().fireChannelRead(held).fireChannelReadComplete();
    }
  }
}
