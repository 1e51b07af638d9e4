package dev.shoal.link;

import com.google.protobuf.MessageLite;
import com.google.protobuf.Parser;
import io.grpc.MethodDescriptor;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The gRPC methods that a link can carry, each with the code that stands for it in a frame. A code
 * can never be given to another method.
 */
public enum LinkMethod {
  GET(1, "shoal.cache.v1.Cache/Get"),
  FILL(2, "shoal.cache.v1.Cache/Fill"),
  SET(3, "shoal.cache.v1.Cache/Set"),
  DELETE(4, "shoal.cache.v1.Cache/Delete"),
  BEGIN_WRITE(5, "shoal.cache.v1.Cache/BeginWrite"),
  RENEW_WRITE(6, "shoal.cache.v1.Cache/RenewWrite"),
  END_WRITE(7, "shoal.cache.v1.Cache/EndWrite"),
  COMPARE_AND_SET(8, "shoal.cache.v1.Cache/CompareAndSet"),
  INCREMENT(9, "shoal.cache.v1.Cache/Increment"),
  INVALIDATE(10, "shoal.cache.v1.Cache/Invalidate"),
  SNAPSHOT_GET(11, "shoal.cache.v1.Cache/SnapshotGet"),
  COMMIT(12, "shoal.cache.v1.Cache/Commit"),
  GET_REST(13, "shoal.local.v1.SharedMemory/GetRest"),
  REPORT_READS(14, "shoal.local.v1.SharedMemory/Report"),
  SEND_ENVELOPE(15, "shoal.fleet.v1.Peer/Send"),
  SNAPSHOT_GET_WITH_PERMIT(16, "shoal.local.v1.SharedMemory/SnapshotGetWithPermit"),
  SEND_ENVELOPE_AS_ATTACHED(17, "shoal.fleet.v1.Peer/SendAsAttached");

  /** Every code is below this, so that a set of methods fits in one word. */
  public static final int CODES = Long.SIZE;

  private static final Map<String, LinkMethod> BY_NAME = new HashMap<>();

  static {
    for (LinkMethod method : values()) {
      BY_NAME.put(method.fullName, method);
    }
  }

  private final int code;
  private final String fullName;

  LinkMethod(int code, String fullName) {
    this.code = code;
    this.fullName = fullName;
  }

  /** Returns null for a method that only gRPC carries. */
  public static @Nullable LinkMethod of(MethodDescriptor<?, ?> method) {
    return BY_NAME.get(method.getFullMethodName());
  }

  /** Returns the parser of the messages that a generated gRPC method's marshaller takes. */
  @SuppressWarnings("unchecked") // A message's parser returns messages of the same class.
  public static <T extends MessageLite> Parser<T> parserOf(
      MethodDescriptor.Marshaller<T> marshaller) {
    T prototype = ((MethodDescriptor.PrototypeMarshaller<T>) marshaller).getMessagePrototype();
    return (Parser<T>) Objects.requireNonNull(prototype).getParserForType();
  }

  public int code() {
    return code;
  }

  /** The method's bit in {@link Greeting#methods}. */
  public long bit() {
    return 1L << code;
  }
}
