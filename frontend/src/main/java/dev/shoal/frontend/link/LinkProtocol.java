package dev.shoal.frontend.link;

import com.google.protobuf.MessageLite;
import dev.shoal.frontend.tcp.TcpProtocol;
import dev.shoal.link.FrameReader;
import dev.shoal.link.FrameWriter;
import dev.shoal.link.Frames;
import dev.shoal.link.Greeting;
import dev.shoal.link.LinkMethod;
import io.grpc.Status;
import io.netty.buffer.ByteBuf;
import io.netty.util.concurrent.FastThreadLocal;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The server's side of a link. It runs a connection's calls concurrently, and answers each as soon
 * as it ends.
 */
public final class LinkProtocol implements TcpProtocol {
  /** The codec that all connections of one event loop share. */
  private static final class LoopCodec {
    final FrameReader reader = new FrameReader(Frames.MAX_REQUEST_BYTES);
    final FrameWriter writer = new FrameWriter(this::pass);
    @Nullable ReplySink target;

    private void pass(byte[] bytes, int offset, int length) {
      Objects.requireNonNull(target).reply(bytes, offset, length);
    }
  }

  private static final FastThreadLocal<LoopCodec> CODECS =
      new FastThreadLocal<>() {
        @Override
        protected LoopCodec initialValue() {
          return new LoopCodec();
        }
      };

  private final @Nullable LinkHandler<?>[] handlersByCode = new LinkHandler<?>[LinkMethod.CODES];
  private final byte[] greeting;

  /**
   * Creates the protocol for callers that may use exactly these methods.
   *
   * @param incarnation as in {@link Greeting}
   * @param socketPath as in {@link Greeting}
   */
  public LinkProtocol(List<LinkHandler<?>> handlers, long incarnation, String socketPath) {
    long methods = 0;
    for (LinkHandler<?> handler : handlers) {
      handlersByCode[handler.method().code()] = handler;
      methods |= handler.method().bit();
    }
    greeting = new Greeting(methods, incarnation, socketPath).toFrame();
  }

  @Override
  public String name() {
    return "links";
  }

  @Override
  public byte[] tooManyConnectionsReply(int maxConnections) {
    return Frames.of(Frames.NO_ID, Frames.GOING_AWAY);
  }

  @Override
  public Session newSession() {
    return new LinkSession();
  }

  private static void reply(ReplySink replies, byte[] frame) {
    replies.reply(frame, 0, frame.length);
  }

  private static void reply(ReplySink replies, int id, MessageLite response) {
    LoopCodec codec = CODECS.get();
    codec.target = replies;
    boolean whole = false;
    try {
      codec.writer.write(id, Frames.OK, response);
      codec.writer.flush();
      whole = true;
    } catch (IOException e) {
      throw new AssertionError("a sink of replies never throws", e);
    } finally {
      codec.target = null;
      if (!whole) {
        // The writer still holds part of this reply, which must never reach another connection.
        CODECS.remove();
      }
    }
  }

  private final class LinkSession implements Session {
    private int weightUnderWay;

    @Override
    public void opened(ReplySink replies) {
      reply(replies, greeting);
    }

    @Override
    public void serverStopping(ReplySink replies) {
      reply(replies, Frames.of(Frames.NO_ID, Frames.GOING_AWAY));
    }

    @Override
    public boolean isFull() {
      return weightUnderWay >= LinkHandler.MAX_CONCURRENT_WEIGHT;
    }

    @Override
    public boolean startNext(ByteBuf input, ReplySink replies) {
      FrameReader request = CODECS.get().reader;
      if (!request.next(input)) {
        return false;
      }
      int id = request.id();
      LinkHandler<?> handler =
          request.kind() < LinkMethod.CODES ? handlersByCode[request.kind()] : null;
      if (handler != null) {
        weightUnderWay += handler.weight();
        replies.whenDone(
            handler.start(request),
            (response, failure) -> {
              weightUnderWay -= handler.weight();
              answer(replies, id, response, failure);
            });
      } else if (id == Frames.NO_ID) {
        return true;
      } else if (request.kind() == Frames.PING) {
        reply(replies, Frames.of(id, Frames.OK));
      } else {
        reply(
            replies,
            Frames.ofFailure(
                id,
                Status.UNIMPLEMENTED.withDescription(
                    "this link does not carry the method " + request.kind())));
      }
      return true;
    }

    @Override
    public long maxBytesOfNextCommand() {
      return Frames.HEADER_BYTES + Frames.MAX_REQUEST_BYTES;
    }

    private static void answer(
        ReplySink replies, int id, @Nullable MessageLite response, @Nullable Throwable failure) {
      if (id == Frames.NO_ID) {
        return;
      }
      if (response == null) {
        reply(replies, Frames.ofFailure(id, Status.fromThrowable(Objects.requireNonNull(failure))));
      } else if (response.getSerializedSize() > Frames.MAX_REPLY_BYTES) {
        reply(
            replies,
            Frames.ofFailure(
                id,
                Status.RESOURCE_EXHAUSTED.withDescription(
                    "the response is over the limit of 16 MiB")));
      } else {
        reply(replies, id, response);
      }
    }
  }
}
