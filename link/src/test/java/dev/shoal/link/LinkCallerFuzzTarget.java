package dev.shoal.link;

import com.google.common.primitives.Bytes;
import com.google.protobuf.BytesValue;
import com.sun.management.ThreadMXBean;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.CorruptedFrameException;
import io.netty.handler.codec.DecoderException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/**
 * What Jazzer runs for {@code bench/run fuzz}: the caller's side of a link, with calls under way.
 * Whatever the server sends, every call ends, only a corrupt frame breaks the connection, nothing
 * large is allocated, and the outcomes do not depend on how the bytes were cut up.
 */
public final class LinkCallerFuzzTarget {
  static final byte[] GREETING = new Greeting(LinkMethod.GET.bit(), 7, "/data/socket").toFrame();

  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final int CALLS = 3;
  private static final MethodDescriptor<BytesValue, BytesValue> GET =
      MethodDescriptor.newBuilder(new PrototypeOnly(), new PrototypeOnly())
          .setType(MethodDescriptor.MethodType.UNARY)
          .setFullMethodName("shoal.cache.v1.Cache/Get")
          .build();

  private LinkCallerFuzzTarget() {}

  /** Takes the input both as all that the server sends, and as what follows a good greeting. */
  public static void fuzzerTestOneInput(byte[] input) {
    check(input);
    check(Bytes.concat(GREETING, input));
  }

  private static void check(byte[] input) {
    List<String> cutUp = outcomes(input, 1 + input.length % 7);
    List<String> whole = outcomes(input, input.length);
    if (!whole.equals(cutUp)) {
      throw new AssertionError("whole: " + whole + " cut up: " + cutUp);
    }
    // A single run may be loading classes, so only an allocation on every attempt counts.
    long bound = (256 << 10) + 2048L * input.length;
    if (IntStream.range(0, 3).allMatch(attempt -> bytesAllocatedFor(input) > bound)) {
      throw new AssertionError(input.length + " bytes made it allocate over " + bound);
    }
  }

  private static long bytesAllocatedFor(byte[] input) {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    outcomes(input, input.length);
    return THREADS.getCurrentThreadAllocatedBytes() - before;
  }

  /** Starts the calls as soon as the server has greeted, and returns how each of them ended. */
  static List<String> outcomes(byte[] input, int piece) {
    EmbeddedChannel channel = new EmbeddedChannel();
    LinkConnection connection = new LinkConnection(channel);
    channel.pipeline().addLast(connection);
    int greetingEnd = input.length;
    if (input.length >= Frames.HEADER_BYTES) {
      long length = Unpooled.wrappedBuffer(input).getUnsignedIntLE(0);
      greetingEnd = (int) Math.min(input.length, Frames.HEADER_BYTES + length);
    }
    feed(channel, input, 0, greetingEnd, piece);
    List<CompletableFuture<String>> outcomes = new ArrayList<>();
    Greeting server = connection.greeting();
    boolean usable = server != null && (server.methods() & LinkMethod.GET.bit()) != 0;
    for (int i = 0; usable && i < CALLS; i++) {
      var call =
          new UnaryCall<>(new NoGrpc(), GET, BytesValue.getDefaultInstance(), Duration.ofDays(1));
      outcomes.add(
          call.result()
              .handle((reply, failure) ->
                  reply == null ? describe(failure) : reply.getValue().toStringUtf8()));
      connection.start(call);
    }
    feed(channel, input, greetingEnd, input.length, piece);
    channel.finishAndReleaseAll();
    connection.end();
    if (!outcomes.stream().allMatch(CompletableFuture::isDone)) {
      throw new AssertionError("a call outlived its connection");
    }
    return outcomes.stream().map(CompletableFuture::join).toList();
  }

  private static void feed(EmbeddedChannel channel, byte[] input, int from, int to, int piece) {
    for (int at = from; at < to && channel.isOpen(); at += piece) {
      channel.writeInbound(Unpooled.copiedBuffer(input, at, Math.min(piece, to - at)));
    }
  }

  private static String describe(Throwable failure) {
    Status status = Status.fromThrowable(failure);
    if (status.getCause() instanceof DecoderException broken
        && !(broken instanceof CorruptedFrameException)) {
      throw new AssertionError("the parser threw", broken);
    }
    return status.getCode() + ": " + status.getDescription();
  }

  /** A link needs no more of a marshaller than its prototype. */
  private static final class PrototypeOnly
      implements MethodDescriptor.PrototypeMarshaller<BytesValue> {
    @Override
    public BytesValue getMessagePrototype() {
      return BytesValue.getDefaultInstance();
    }

    @Override
    public Class<BytesValue> getMessageClass() {
      return BytesValue.class;
    }

    @Override
    public InputStream stream(BytesValue value) {
      throw new AssertionError("only gRPC streams a message");
    }

    @Override
    public BytesValue parse(InputStream stream) {
      throw new AssertionError("only gRPC streams a message");
    }
  }

  /** Fails a call that leaves the link. */
  private static final class NoGrpc extends Channel {
    @Override
    public <Q, R> ClientCall<Q, R> newCall(MethodDescriptor<Q, R> method, CallOptions options) {
      throw new AssertionError("a call left the link");
    }

    @Override
    public String authority() {
      return "none";
    }
  }
}
