package dev.shoal.link;

import com.google.protobuf.MessageLite;
import io.grpc.MethodDescriptor;
import io.netty.handler.codec.CorruptedFrameException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * The first frame that a server sends. Its body has two 64-bit numbers, a 16-bit length and a path
 * in UTF-8, all little-endian. A later release may add fields after those.
 *
 * @param methods the {@link LinkMethod#bit} of each method that this caller may use on this link
 * @param incarnation identifies a node's process, and is 0 for a sidecar
 * @param socketPath the node's Unix socket, or empty if it has none
 */
public record Greeting(long methods, long incarnation, String socketPath) {
  private static final int FIXED_BYTES = 2 * Long.BYTES + Short.BYTES;

  /** Parses the frame that the reader is at, or throws {@link CorruptedFrameException}. */
  public static Greeting parse(FrameReader frame) {
    ByteBuffer body = ByteBuffer.wrap(frame.bodyBytes()).order(ByteOrder.LITTLE_ENDIAN);
    if (frame.kind() != Frames.GREETING || body.remaining() < FIXED_BYTES) {
      throw new CorruptedFrameException("the server sent no greeting");
    }
    long methods = body.getLong();
    long incarnation = body.getLong();
    int length = Short.toUnsignedInt(body.getShort());
    if (length > body.remaining()) {
      throw new CorruptedFrameException("the server's greeting is cut short");
    }
    return new Greeting(
        methods,
        incarnation,
        new String(body.array(), FIXED_BYTES, length, StandardCharsets.UTF_8));
  }

  public byte[] toFrame() {
    byte[] path = socketPath.getBytes(StandardCharsets.UTF_8);
    ByteBuffer body = ByteBuffer.allocate(FIXED_BYTES + path.length).order(ByteOrder.LITTLE_ENDIAN);
    body.putLong(methods).putLong(incarnation).putShort((short) path.length).put(path);
    return Frames.of(Frames.NO_ID, Frames.GREETING, body.array());
  }

  /** Returns the method as a link carries it, or null if this request has to go by gRPC. */
  @Nullable LinkMethod methodFor(MethodDescriptor<?, ?> descriptor, MessageLite request) {
    LinkMethod method = LinkMethod.of(descriptor);
    return method != null
            && (methods & method.bit()) != 0
            && request.getSerializedSize() <= Frames.MAX_REQUEST_BYTES
        ? method
        : null;
  }
}
