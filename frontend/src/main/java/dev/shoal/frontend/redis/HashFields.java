package dev.shoal.frontend.redis;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The encoding of a hash as one value: each field and then its value, in the order in which the
 * fields were added, and each after its length as a 32-bit big-endian number.
 */
final class HashFields {
  /** Every command decodes the whole hash, so this bounds the time for which one holds a thread. */
  private static final int MAX_FIELDS = 10_000;

  private HashFields() {}

  /**
   * Returns a map that the caller may change. It is empty for an absent key, and a string is
   * refused.
   */
  static Map<ByteString, ByteString> decode(@Nullable RedisItem item) {
    if (item != null && !item.isHash()) {
      throw RedisException.wrongType();
    }
    Map<ByteString, ByteString> fields = new LinkedHashMap<>();
    ByteBuffer rest =
        (item == null ? ByteString.EMPTY : item.value().getData()).asReadOnlyByteBuffer();
    while (rest.hasRemaining()) {
      fields.put(readString(rest), readString(rest));
    }
    return fields;
  }

  static ByteString encode(Map<ByteString, ByteString> fields) {
    if (fields.size() > MAX_FIELDS) {
      throw new RedisException(
          "ERR a hash of " + fields.size() + " fields is over the limit of " + MAX_FIELDS);
    }
    List<ByteString> strings = inTurn(fields);
    ByteBuffer bytes =
        ByteBuffer.allocate(strings.stream().mapToInt(it -> Integer.BYTES + it.size()).sum());
    strings.forEach(string -> string.copyTo(bytes.putInt(string.size())));
    return UnsafeByteOperations.unsafeWrap(bytes.array());
  }

  /** Returns each field followed by its value. */
  static List<ByteString> inTurn(Map<ByteString, ByteString> fields) {
    return fields.entrySet().stream()
        .flatMap(field -> Stream.of(field.getKey(), field.getValue()))
        .toList();
  }

  private static ByteString readString(ByteBuffer rest) {
    int length = rest.remaining() < Integer.BYTES ? -1 : rest.getInt();
    if (length < 0 || length > rest.remaining()) {
      throw new RedisException(
          "ERR the hash was damaged by a write in another protocol: delete the key");
    }
    return ByteString.copyFrom(rest, length);
  }
}
