package dev.shoal.link;

import io.grpc.Status;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/**
 * The format of a link. Programs of different releases speak it to each other, so it can only be
 * added to.
 *
 * <p>Over TCP the caller first sends the {@link #preface}, by which the server tells a link from a
 * gRPC connection on the same port. TLS, if it is used, begins after that. A Unix socket has
 * neither. The server then sends its {@link Greeting}.
 *
 * <p>Everything else is a frame: the length of its body and an id, as little-endian 32-bit numbers,
 * then one byte for its kind, and then the body. A request's kind is the code of a {@link
 * LinkMethod}, and its body is that method's protobuf message. The reply repeats the id, and
 * replies may come in any order. A reply's kind is a gRPC status code, and its body is the response
 * or else the description of the failure in UTF-8.
 */
public final class Frames {
  public static final int HEADER_BYTES = 9;

  /**
   * The limit on a request's body. It fits the largest value. A larger request goes by gRPC, where
   * it does not hold up the small ones.
   */
  public static final int MAX_REQUEST_BYTES = (1 << 20) + (64 << 10);

  public static final int MAX_REPLY_BYTES = 16 << 20;

  /** The id of a request that wants no reply, and of a frame that answers none. */
  public static final int NO_ID = 0;

  /** The kind of a request that only asks for an empty reply. */
  public static final int PING = 0;

  /** The kind of a reply that has a response. */
  public static final int OK = 0;

  public static final int GREETING = 64;

  /**
   * The kind of frame by which a server asks for no more requests. It still answers those that are
   * on their way.
   */
  public static final int GOING_AWAY = 65;

  private Frames() {}

  public static byte[] preface() {
    return "SHOALNK1".getBytes(StandardCharsets.US_ASCII);
  }

  /** Returns a whole frame whose body is already in bytes. */
  public static byte[] of(int id, int kind, byte[] body) {
    return ByteBuffer.allocate(HEADER_BYTES + body.length)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(body.length)
        .putInt(id)
        .put((byte) kind)
        .put(body)
        .array();
  }

  public static byte[] of(int id, int kind) {
    return of(id, kind, new byte[0]);
  }

  /** Returns the reply that reports a failed call. */
  public static byte[] ofFailure(int id, Status status) {
    String description = Objects.requireNonNullElse(status.getDescription(), "");
    return of(id, status.getCode().value(), description.getBytes(StandardCharsets.UTF_8));
  }
}
