package dev.shoal.frontend.memcached;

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
import io.netty.util.concurrent.FastThreadLocal;
import java.lang.System.Logger.Level;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Runs one client's commands one at a time, in order. It stops reading while it is behind or the
 * client is not taking replies, so a connection's memory is bounded. An idle one holds no buffer.
 */
public final class TcpConnection extends ChannelInboundHandlerAdapter {
  /** What the connections of one loop share. */
  record OfLoop(ReplyBatcher replies, @Nullable FastPathGets quickGets) {}

  /** What the connections of one server share. */
  record OfServer(
      CommandRunner runner, ConnectionBufferBudget backlogs, FastThreadLocal<OfLoop> loops) {}

  private static final System.Logger LOG = System.getLogger(TcpConnection.class.getName());
  private static final int READ_AHEAD_BYTES = 16 << 10;

  private final CommandParser parser = new CommandParser();
  private final Channel channel;
  private final OfServer server;
  private final ChannelMigration relocation;
  private final AtomicLong busyNanos = new AtomicLong();
  private ByteBuf kept = Unpooled.EMPTY_BUFFER;
  private long backlog;
  private int tasksPending;
  private boolean running;
  private boolean inputEnded;
  private boolean closing;
  private boolean closeQueued;

  TcpConnection(Channel channel, OfServer server) {
    this.channel = channel;
    this.server = server;
    relocation = new ChannelMigration(channel, this::isAtRest);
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
    relocation.request(loop);
  }

  /** The bytes are those of {@link SharedReadBufferAllocator}. */
  @Override
  public void channelRead(ChannelHandlerContext context, Object bytes) {
    long start = System.nanoTime();
    ByteBuf fresh = (ByteBuf) bytes;
    if (kept.isReadable()) {
      makeRoomFor(fresh.readableBytes());
      proceed(kept.writeBytes(fresh));
    } else {
      proceed(fresh);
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
      // This is called from within a flush, where proceeding would nest.
      tasksPending++;
      loop().execute(this::resume);
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      inputEnded = true;
      proceed(kept);
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    closing = true;
    keep(Unpooled.EMPTY_BUFFER);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LOG.log(Level.DEBUG, "closing a memcached connection", cause);
    closing = true;
    context.close();
  }

  Channel channel() {
    return channel;
  }

  long unsentBytes() {
    ChannelOutboundBuffer unsent = channel.unsafe().outboundBuffer();
    return unsent == null ? 0 : unsent.totalPendingWriteBytes();
  }

  void reportBacklog() {
    long held = bytesHeld();
    if (held != 0 || backlog != 0) {
      backlog = held;
      server.backlogs().update(this, held);
    }
  }

  /** Closes the connection, unless it has caught up meanwhile. For any thread. */
  void shed() {
    EventLoop loop = loop();
    loop.execute(() -> {
      if (!relocation.isUnderWay() && loop.equals(loop()) && bytesHeld() > 0) {
        LOG.log(Level.DEBUG, "closing a memcached connection for want of buffer memory");
        channel.close();
      }
    });
  }

  private void resume() {
    tasksPending--;
    proceed(kept);
  }

  private void proceed(ByteBuf input) {
    OfLoop shared = server.loops().get();
    boolean needsBytes = false;
    while (!running && !closing && !needsBytes && channel.isWritable()) {
      needsBytes = !input.isReadable() || !startNext(input, shared);
    }
    closing |= needsBytes && inputEnded;
    keep(closing ? Unpooled.EMPTY_BUFFER : input);
    if (closing) {
      closeOnceSent(shared.replies());
      return;
    }
    boolean reading =
        !relocation.isUnderWay() && (needsBytes || kept.readableBytes() < READ_AHEAD_BYTES);
    if (reading != channel.config().isAutoRead()) {
      channel.config().setAutoRead(reading);
    }
    relocation.beginIfRequested();
  }

  private void closeOnceSent(ReplyBatcher replies) {
    if (!closeQueued) {
      closeQueued = true;
      replies.flush();
      channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
    }
  }

  private boolean startNext(ByteBuf input, OfLoop shared) {
    FastPathGets quick = shared.quickGets();
    if (quick != null && parser.isBetweenCommands() && quick.answer(input)) {
      shared.replies().add(this, quick.reply(), quick.replyLength());
      return true;
    }
    MemcachedCommand command = parser.next(input);
    if (command != null) {
      start(command);
    }
    return command != null;
  }

  private void start(MemcachedCommand command) {
    closing = command instanceof MemcachedCommand.Close;
    CompletableFuture<ByteString> reply = server.runner().run(command);
    if (reply.isDone()) {
      send(reply.join());
      return;
    }
    running = true;
    tasksPending++;
    reply
        .thenAcceptAsync(
            bytes -> {
              running = false;
              send(bytes);
              resume();
            },
            loop())
        .exceptionally(failure -> {
          channel.pipeline().fireExceptionCaught(failure);
          return null;
        });
  }

  private void send(ByteString reply) {
    if (!reply.isEmpty()) {
      server.loops().get().replies().add(this, reply.toByteArray(), reply.size());
    }
  }

  /** Doubles the buffer, but not past the end of a value that is arriving. */
  private void makeRoomFor(int bytes) {
    if (kept.writableBytes() < bytes) {
      long useful = kept.readerIndex() + parser.mostBytesOfNextCommand();
      long doubled = Math.min(2L * kept.capacity(), useful);
      kept.capacity((int) Math.max(doubled, kept.writerIndex() + bytes));
    }
  }

  /** Holds on to what is unread of the input, and to nothing else. */
  private void keep(ByteBuf input) {
    if (input.isReadable() && kept.isReadable()) {
      kept.discardSomeReadBytes();
    } else {
      kept.release();
      kept = Unpooled.EMPTY_BUFFER;
      if (input.isReadable()) {
        kept = channel.alloc().ioBuffer(input.readableBytes()).writeBytes(input);
      }
    }
    reportBacklog();
  }

  private boolean isAtRest() {
    return tasksPending == 0 && !inputEnded && !closing && bytesHeld() == 0;
  }

  private long bytesHeld() {
    return kept.capacity() + unsentBytes();
  }
}
