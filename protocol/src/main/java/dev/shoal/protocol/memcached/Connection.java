package dev.shoal.protocol.memcached;

import com.google.protobuf.ByteString;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.util.concurrent.FastThreadLocal;
import java.lang.System.Logger.Level;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Runs one client's commands one at a time, in order. It stops reading while it is behind or the
 * client is not taking replies, so a connection's memory is bounded.
 */
public final class Connection extends ChannelInboundHandlerAdapter {
  /** What the connections of one server share. */
  record Shared(
      CommandRunner runner, Backlogs backlogs, @Nullable FastThreadLocal<QuickGets> quickGets) {}

  private static final System.Logger LOG = System.getLogger(Connection.class.getName());
  private static final int READ_AHEAD_BYTES = 16 << 10;

  private final CommandParser parser = new CommandParser();
  private final Channel channel;
  private final Shared shared;
  private final AtomicLong busyNanos = new AtomicLong();
  private ByteBuf input = Unpooled.EMPTY_BUFFER;
  private long backlog;
  private int tasksPending;
  private boolean running;
  private boolean inputEnded;
  private boolean closing;
  private volatile boolean moving;
  private volatile @Nullable EventLoop destination;

  Connection(Channel channel, Shared shared) {
    this.channel = channel;
    this.shared = shared;
  }

  /** The time spent on its commands. For any thread, as are {@link #loop} and {@link #moveTo}. */
  public long busyNanos() {
    return busyNanos.getOpaque();
  }

  public EventLoop loop() {
    return channel.eventLoop();
  }

  /** Takes effect when the connection has next answered all that it was asked. */
  public void moveTo(EventLoop loop) {
    destination = loop;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object bytes) {
    input = ByteToMessageDecoder.MERGE_CUMULATOR.cumulate(context.alloc(), input, (ByteBuf) bytes);
    long start = System.nanoTime();
    proceed(context);
    busyNanos.setOpaque(busyNanos.getPlain() + System.nanoTime() - start);
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    if (channel.isWritable()) {
      // This is called from within a flush, where proceeding would nest.
      tasksPending++;
      context.executor().execute(() -> resume(context));
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      inputEnded = true;
      proceed(context);
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    closing = true;
    releaseInput();
    reportBacklog();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LOG.log(Level.DEBUG, "closing a memcached connection", cause);
    context.close();
  }

  /** Closes the connection, unless it has caught up meanwhile. For any thread. */
  void shed() {
    EventLoop loop = loop();
    loop.execute(() -> {
      if (loop.equals(loop()) && !moving && bytesHeld() > 0) {
        LOG.log(Level.DEBUG, "closing a memcached connection for want of buffer memory");
        channel.close();
      }
    });
  }

  private void resume(ChannelHandlerContext context) {
    tasksPending--;
    proceed(context);
  }

  private void proceed(ChannelHandlerContext context) {
    boolean needsBytes = false;
    while (!running && !closing && !needsBytes && channel.isWritable()) {
      needsBytes = !input.isReadable() || !startNext(context);
    }
    if (closing || (needsBytes && inputEnded)) {
      closing = true;
      releaseInput();
      context.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
      reportBacklog();
      return;
    }
    if (input.isReadable()) {
      input.discardSomeReadBytes();
    } else {
      releaseInput();
    }
    context.flush();
    reportBacklog();
    boolean reading = !moving && (needsBytes || input.readableBytes() < READ_AHEAD_BYTES);
    if (reading != channel.config().isAutoRead()) {
      channel.config().setAutoRead(reading);
    }
    if (destination != null && !moving && isAtRest()) {
      moving = true;
      channel.config().setAutoRead(false);
      context.executor().execute(this::move);
    }
  }

  private boolean startNext(ChannelHandlerContext context) {
    FastThreadLocal<QuickGets> quickGets = shared.quickGets();
    if (quickGets == null
        || !parser.isBetweenCommands()
        || !quickGets.get().answer(input, context)) {
      Command command = parser.next(input);
      if (command == null) {
        return false;
      }
      start(command, context);
    }
    return true;
  }

  private void start(Command command, ChannelHandlerContext context) {
    closing = command instanceof Command.Close;
    CompletableFuture<ByteString> reply = shared.runner().run(command);
    if (reply.isDone()) {
      write(reply.join(), context);
      return;
    }
    running = true;
    tasksPending++;
    reply.thenAcceptAsync(
        bytes -> {
          running = false;
          write(bytes, context);
          resume(context);
        },
        context.executor());
  }

  private boolean isAtRest() {
    return tasksPending == 0 && !inputEnded && !closing && bytesHeld() == 0;
  }

  /** Reading is off, so nothing can happen between leaving one loop and joining the other. */
  private void move() {
    EventLoop from = loop();
    EventLoop to = destination;
    if (to == null || !isAtRest()) {
      arrive();
      return;
    }
    destination = null;
    channel
        .deregister()
        .addListener(left -> from.execute(() -> to.register(channel).addListener(it -> arrive())));
  }

  private void arrive() {
    moving = false;
    channel.config().setAutoRead(true);
  }

  private long bytesHeld() {
    ChannelOutboundBuffer unsent = channel.unsafe().outboundBuffer();
    return input.capacity() + (unsent == null ? 0 : unsent.totalPendingWriteBytes());
  }

  private void reportBacklog() {
    long held = bytesHeld();
    if (held != 0 || backlog != 0) {
      backlog = held;
      shared.backlogs().update(this, held);
    }
  }

  private static void write(ByteString reply, ChannelHandlerContext context) {
    if (!reply.isEmpty()) {
      context.write(Unpooled.wrappedBuffer(reply.toByteArray()), context.voidPromise());
    }
  }

  private void releaseInput() {
    input.release();
    input = Unpooled.EMPTY_BUFFER;
  }
}
