package dev.shoal.link;

import com.google.protobuf.MessageLite;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The caller's side of one connection of a {@link Link}. All requests of one turn of the event loop
 * leave in one write. Only that loop may call it, apart from {@link #greeting} and {@link
 * #hasRoom}.
 */
final class LinkConnection extends ByteToMessageDecoder {
  private static final long TIMEOUT_CHECK_MILLIS = 20;

  /**
   * After a whole period of this length in silence the server is pinged, and after another the
   * connection is given up.
   */
  private static final long KEEP_ALIVE_SECONDS = 8;

  /**
   * A connection on which calls have timed out for this long, with nothing heard, is replaced.
   * After a cut of the network, TCP would resume it only at its next retransmission, which is many
   * seconds away.
   */
  private static final long UNANSWERED_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(2);

  /** While more than this is waiting to be sent, the link takes no more. */
  private static final int MAX_UNSENT_BYTES = 256 << 10;

  /**
   * The pieces of a longer reply are chained and not merged, because each growth of a merged buffer
   * needs room for two copies.
   */
  private static final int MAX_MERGED_BYTES = 256 << 10;

  private static final int PING_ID = -1;

  private final FrameReader reader = new FrameReader(Frames.MAX_REPLY_BYTES);
  private final FrameWriter writer = new FrameWriter(this::write);
  private final Map<Integer, UnaryCall<?, ?>> pending = new HashMap<>();
  private final Runnable flushTask = this::flush;
  private final Channel channel;

  /** The server's greeting, for as long as new requests may be sent. */
  private volatile @Nullable Greeting greeting;

  private @Nullable Throwable failure;
  private @Nullable Future<?> keepAlive;
  private int lastId;
  private int silentPeriods;

  /** When a call first timed out since the server was last heard, if one has. */
  private @Nullable Long unansweredSinceNanos;

  private boolean greeted;
  private boolean leaving;
  private boolean flushScheduled;
  private boolean timeoutCheckScheduled;

  LinkConnection(Channel channel) {
    this.channel = channel;
    setCumulator((allocator, held, fresh) ->
        (held.readableBytes() < MAX_MERGED_BYTES ? MERGE_CUMULATOR : COMPOSITE_CUMULATOR)
            .cumulate(allocator, held, fresh));
    channel
        .config()
        .setWriteBufferWaterMark(new WriteBufferWaterMark(MAX_UNSENT_BYTES / 2, MAX_UNSENT_BYTES));
  }

  @Nullable Greeting greeting() {
    return greeting;
  }

  boolean hasRoom() {
    return channel.isWritable();
  }

  boolean wasGreeted() {
    return greeted;
  }

  void start(UnaryCall<?, ?> call) {
    Greeting server = greeting;
    LinkMethod method = server == null || !hasRoom() ? null : call.methodFor(server);
    if (method == null) {
      call.sendByGrpc();
      return;
    }
    do {
      lastId = lastId % Integer.MAX_VALUE + 1;
    } while (pending.putIfAbsent(lastId, call) != null);
    scheduleTimeoutCheck();
    send(lastId, method, call.request());
  }

  /** Sends a message that wants no reply, unless the connection is backed up or ending. */
  boolean trySend(LinkMethod method, MessageLite message) {
    if (greeting == null || !hasRoom()) {
      return false;
    }
    send(Frames.NO_ID, method, message);
    return true;
  }

  private void send(int id, LinkMethod method, MessageLite request) {
    if (!channel.isActive()) {
      return;
    }
    try {
      writer.write(id, method.code(), request);
    } catch (IOException | OutOfMemoryError unsent) {
      abort(unsent);
    }
    if (!flushScheduled) {
      flushScheduled = true;
      channel.eventLoop().execute(flushTask);
    }
  }

  /** Takes no more requests, and closes once the calls under way have ended. */
  void leave() {
    leaving = true;
    greeting = null;
    closeIfLeft();
  }

  /** Fails the calls under way, after the channel has closed. */
  void end() {
    greeting = null;
    if (keepAlive != null) {
      keepAlive.cancel(false);
    }
    List<UnaryCall<?, ?>> lost = List.copyOf(pending.values());
    pending.clear();
    lost.forEach(call -> call.lose(failure));
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    keepAlive =
        channel
            .eventLoop()
            .scheduleWithFixedDelay(
                this::checkAlive, KEEP_ALIVE_SECONDS, KEEP_ALIVE_SECONDS, TimeUnit.SECONDS);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    abort(cause);
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf input, List<Object> unused) {
    silentPeriods = 0;
    unansweredSinceNanos = null;
    while (failure == null && channel.isOpen() && reader.next(input)) {
      if (!greeted) {
        Greeting heard = Greeting.parse(reader);
        greeted = true;
        greeting = leaving ? null : heard;
      } else if (reader.kind() == Frames.GOING_AWAY) {
        leave();
      } else {
        answer(pending.get(reader.id()));
      }
    }
    closeIfLeft();
  }

  /**
   * A call leaves the table only once it has ended, so that it fails with the connection if its
   * reply cannot be read.
   */
  private void answer(@Nullable UnaryCall<?, ?> call) {
    if (call != null) {
      int id = reader.id();
      call.answer(reader);
      pending.remove(id);
    }
  }

  private void write(byte[] bytes, int offset, int length) {
    channel.write(
        channel.alloc().ioBuffer(length).writeBytes(bytes, offset, length), channel.voidPromise());
  }

  private void flush() {
    flushScheduled = false;
    if (!channel.isActive()) {
      return;
    }
    try {
      writer.flush();
      channel.flush();
    } catch (IOException | OutOfMemoryError unsent) {
      abort(unsent);
    }
    closeIfLeft();
  }

  private void scheduleTimeoutCheck() {
    if (!timeoutCheckScheduled && !pending.isEmpty()) {
      timeoutCheckScheduled = true;
      channel
          .eventLoop()
          .schedule(this::checkTimeouts, TIMEOUT_CHECK_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  private void checkTimeouts() {
    timeoutCheckScheduled = false;
    long now = System.nanoTime();
    List<UnaryCall<?, ?>> late = new ArrayList<>();
    pending.values().removeIf(call -> now - call.deadlineNanos() >= 0 && late.add(call));
    if (!late.isEmpty()) {
      if (unansweredSinceNanos == null) {
        unansweredSinceNanos = now;
      } else if (now - unansweredSinceNanos >= UNANSWERED_TIMEOUT_NANOS) {
        leave();
      }
    }
    late.forEach(UnaryCall::timeOut);
    scheduleTimeoutCheck();
    closeIfLeft();
  }

  private void checkAlive() {
    silentPeriods++;
    if (!greeted || silentPeriods > 2) {
      abort(new SocketTimeoutException("the server has fallen silent"));
    } else if (silentPeriods == 2) {
      // The ping must not land in the middle of a frame that the writer has only begun to pass on.
      flush();
      channel.writeAndFlush(Unpooled.wrappedBuffer(Frames.of(PING_ID, Frames.PING)));
    }
  }

  private void closeIfLeft() {
    if (leaving && pending.isEmpty() && !flushScheduled) {
      channel.close();
    }
  }

  private void abort(Throwable cause) {
    failure = failure == null ? cause : failure;
    greeting = null;
    channel.close();
  }
}
