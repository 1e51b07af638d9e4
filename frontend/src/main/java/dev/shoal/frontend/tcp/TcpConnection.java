package dev.shoal.frontend.tcp;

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
import io.netty.handler.ssl.SslHandler;
import java.lang.System.Logger.Level;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Starts one client's commands in order, and by default runs them one at a time. It applies
 * back-pressure by not reading while commands are queued or the client is not reading replies,
 * which bounds the memory of a connection. An idle connection holds no buffer.
 */
public final class TcpConnection extends ChannelInboundHandlerAdapter
    implements TcpProtocol.ReplySink {
  private static final System.Logger LOG = System.getLogger(TcpConnection.class.getName());
  private static final int READ_AHEAD_BYTES = 16 << 10;

  private final TcpProtocol.Session session;
  private final Channel channel;
  private final ConnectionGroup group;
  private final ChannelMigration migration;
  private final boolean plain;
  private final AtomicLong busyNanos = new AtomicLong();
  private ByteBuf unreadInput = Unpooled.EMPTY_BUFFER;
  private long reportedBytes;
  private int commandsUnderWay;
  private boolean awaitingReply;
  private boolean resumeQueued;
  private boolean inputEnded;
  private boolean closing;
  private boolean closeQueued;

  TcpConnection(Channel channel, ConnectionGroup group, TcpProtocol.Session session) {
    this.session = session;
    this.channel = channel;
    this.group = group;
    migration = new ChannelMigration(channel, this::isIdle);
    plain = channel.pipeline().get(SslHandler.class) == null;
  }

  /**
   * Returns the time spent on this connection's commands. Any thread may call this, {@link #loop}
   * and {@link #moveTo}.
   */
  public long busyNanos() {
    return busyNanos.getOpaque();
  }

  public EventLoop loop() {
    return channel.eventLoop();
  }

  /**
   * Moves the connection to another event loop, the next time that it has replied to all its
   * commands.
   */
  public void moveTo(EventLoop loop) {
    migration.request(loop);
  }

  /**
   * The bytes may be in the buffer of {@link SharedReadBufferAllocator}, which is valid only during
   * this call.
   */
  @Override
  public void channelRead(ChannelHandlerContext context, Object bytes) {
    long start = System.nanoTime();
    ByteBuf fresh = (ByteBuf) bytes;
    group.traffic().add(ConnectionGroup.Traffic.BYTES_READ, fresh.readableBytes());
    try {
      if (unreadInput.isReadable()) {
        makeRoomFor(fresh.readableBytes());
        runCommands(unreadInput.writeBytes(fresh));
      } else {
        runCommands(fresh);
      }
    } finally {
      fresh.release();
    }
    busyNanos.setOpaque(busyNanos.getPlain() + System.nanoTime() - start);
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    // No handler follows this one.
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    if (channel.isWritable()) {
      // Netty calls this from inside a flush. Running commands here would start a nested flush, so
      // a task does it.
      resumeLater();
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      inputEnded = true;
      runCommands(unreadInput);
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    closing = true;
    retainUnread(Unpooled.EMPTY_BUFFER);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LOG.log(Level.DEBUG, "closing a client connection", cause);
    closing = true;
    context.close();
  }

  /** Greets the client, if the protocol does. */
  void open() {
    session.opened(this);
  }

  /** Tells the client that the server is about to stop. Any thread may call this. */
  void announceStop() {
    EventLoop loop = loop();
    loop.execute(() -> {
      if (migration.isUnderWay() || !loop.equals(loop())) {
        loop.schedule(this::announceStop, 1, TimeUnit.MILLISECONDS);
      } else {
        session.serverStopping(this);
      }
    });
  }

  /** Whether bytes may be written straight to the socket, which they may not under TLS. */
  boolean isPlain() {
    return plain;
  }

  Channel channel() {
    return channel;
  }

  long unsentBytes() {
    ChannelOutboundBuffer unsent = channel.unsafe().outboundBuffer();
    return unsent == null ? 0 : unsent.totalPendingWriteBytes();
  }

  void reportBufferedBytes() {
    long held = bytesHeld();
    if (held != 0 || reportedBytes != 0) {
      reportedBytes = held;
      group.bufferBudget().update(this, held);
    }
  }

  /**
   * Closes the connection to free its buffers, unless it has emptied them in the meantime. Any
   * thread may call this.
   */
  void closeToFreeMemory() {
    EventLoop loop = loop();
    loop.execute(() -> {
      if (!migration.isUnderWay() && loop.equals(loop()) && bytesHeld() > 0) {
        LOG.log(Level.DEBUG, "closing a client connection for want of buffer memory");
        channel.close();
      }
    });
  }

  private void resumeLater() {
    if (!resumeQueued) {
      resumeQueued = true;
      loop()
          .execute(() -> {
            resumeQueued = false;
            runCommands(unreadInput);
          });
    }
  }

  private void runCommands(ByteBuf input) {

    boolean needsBytes = false;
    while (!awaitingReply && !closing && !needsBytes && !session.isFull() && channel.isWritable()) {
      needsBytes = !input.isReadable() || !session.startNext(input, this);
    }
    closing |= needsBytes && inputEnded && commandsUnderWay == 0;
    retainUnread(closing ? Unpooled.EMPTY_BUFFER : input);
    if (closing) {
      closeOnceSent();
      return;
    }
    boolean reading =
        !migration.isUnderWay() && (needsBytes || unreadInput.readableBytes() < READ_AHEAD_BYTES);
    if (reading != channel.config().isAutoRead()) {
      channel.config().setAutoRead(reading);
    }
    migration.beginIfRequested();
  }

  private void closeOnceSent() {
    if (!closeQueued) {
      closeQueued = true;
      group.replyBatcher().flush();
      channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
    }
  }

  @Override
  public void reply(byte[] bytes, int offset, int length) {
    group.traffic().add(ConnectionGroup.Traffic.BYTES_WRITTEN, length);
    group.replyBatcher().add(this, bytes, offset, length);
  }

  @Override
  public <T> void whenDone(
      CompletableFuture<T> work, BiConsumer<@Nullable T, @Nullable Throwable> then) {
    if (work.state() == Future.State.SUCCESS) {
      then.accept(work.resultNow(), null);
      return;
    }
    // The connection stays on this loop for as long as a command is under way.
    EventLoop loop = loop();
    commandsUnderWay++;
    work.handle((result, failure) -> {
      if (loop.inEventLoop()) {
        finish(then, result, failure);
      } else {
        loop.execute(() -> finish(then, result, failure));
      }
      return true;
    });
  }

  /**
   * Ends a command. This may run inside other code of the event loop, so it leaves the next
   * commands to a task.
   */
  private <T> void finish(
      BiConsumer<@Nullable T, @Nullable Throwable> then,
      @Nullable T result,
      @Nullable Throwable failure) {
    commandsUnderWay--;
    try {
      then.accept(result, failure);
    } catch (RuntimeException | OutOfMemoryError unsent) {
      channel.pipeline().fireExceptionCaught(unsent);
    }
    if (unreadInput.isReadable() || inputEnded || migration.isRequested()) {
      resumeLater();
    }
  }

  @Override
  public void replyAndClose(ByteString reply) {
    closing = true;
    send(reply);
  }

  @Override
  public void reply(CompletableFuture<ByteString> reply) {
    awaitingReply = true;
    whenDone(
        reply,
        (bytes, failure) -> {
          awaitingReply = false;
          if (bytes == null) {
            channel.pipeline().fireExceptionCaught(failure);
          } else {
            send(bytes);
          }
        });
  }

  private void send(ByteString reply) {
    if (!reply.isEmpty()) {
      group.traffic().add(ConnectionGroup.Traffic.BYTES_WRITTEN, reply.size());
      group.replyBatcher().add(this, reply);
    }
  }

  /** Grows the input buffer by doubling, but not beyond what the next command can need. */
  private void makeRoomFor(int bytes) {
    if (unreadInput.writableBytes() < bytes) {
      long useful = unreadInput.readerIndex() + session.maxBytesOfNextCommand();
      long doubled = Math.min(2L * unreadInput.capacity(), useful);
      unreadInput.capacity((int) Math.max(doubled, unreadInput.writerIndex() + bytes));
    }
  }

  /**
   * Copies the unread input into this connection's own buffer, or releases that buffer if nothing
   * is unread.
   */
  private void retainUnread(ByteBuf input) {
    if (input.isReadable() && unreadInput.isReadable()) {
      unreadInput.discardSomeReadBytes();
    } else {
      unreadInput.release();
      unreadInput = Unpooled.EMPTY_BUFFER;
      if (input.isReadable()) {
        unreadInput = channel.alloc().ioBuffer(input.readableBytes()).writeBytes(input);
      }
    }
    reportBufferedBytes();
  }

  private boolean isIdle() {
    return commandsUnderWay == 0 && !resumeQueued && !inputEnded && !closing && bytesHeld() == 0;
  }

  private long bytesHeld() {
    return unreadInput.capacity() + unsentBytes() + (closing ? 0 : session.queuedBytes());
  }
}
