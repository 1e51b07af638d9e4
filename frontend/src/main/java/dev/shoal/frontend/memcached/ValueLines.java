package dev.shoal.frontend.memcached;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.protocol.values.RedisValueFlags;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * Formats the reply to a {@code get} or {@code gets} into an array. The caller must leave room for
 * each value's {@link #FRAME_BYTES}, key and data, and for the end.
 */
final class ValueLines {
  /**
   * An upper bound on the bytes that a reply needs for one value and the end, besides the key and
   * the data.
   */
  static final int FRAME_BYTES = 64;

  private static final byte[] VALUE = "VALUE ".getBytes(StandardCharsets.US_ASCII);
  private static final byte[] END = "END\r\n".getBytes(StandardCharsets.US_ASCII);

  private final byte[] bytes;
  private int length;

  ValueLines(int capacity) {
    bytes = new byte[capacity];
  }

  static ByteString of(MemcachedCommand.Get get, List<GetResult> results) {
    int capacity = END.length;
    for (int i = 0; i < get.keys().size(); i++) {
      GetResult result = results.get(i);
      capacity +=
          result.hasValue()
              ? FRAME_BYTES + get.keys().get(i).size() + result.getValue().getData().size()
              : 0;
    }
    ValueLines lines = new ValueLines(capacity);
    for (int i = 0; i < get.keys().size(); i++) {
      GetResult result = results.get(i);
      if (result.hasValue()) {
        ByteString key = get.keys().get(i);
        ByteString data = result.getValue().getData();
        key.copyTo(lines.bytes, lines.beginValue(key.size()));
        data.copyTo(
            lines.bytes,
            lines.endValue(
                result.getValue().getFlags(),
                data.size(),
                get.withVersions(),
                result.getVersion()));
      }
    }
    lines.end();
    return UnsafeByteOperations.unsafeWrap(lines.bytes, 0, lines.length);
  }

  byte[] bytes() {
    return bytes;
  }

  int length() {
    return length;
  }

  void clear() {
    length = 0;
  }

  /** Begins a value's line, and returns the offset to which the caller must copy the key. */
  int beginValue(int keyBytes) {
    append(VALUE);
    length += keyBytes;
    return length - keyBytes;
  }

  /**
   * Ends a value's line and its data block, and returns the offset to which the caller must copy
   * the data.
   */
  int endValue(int flags, int dataBytes, boolean withVersion, long version) {
    appendNumber(Integer.toUnsignedLong(RedisValueFlags.forMemcached(flags)));
    appendNumber(dataBytes);
    if (withVersion) {
      appendNumber(version);
    }
    endLine();
    int offset = length;
    length += dataBytes;
    endLine();
    return offset;
  }

  void end() {
    append(END);
  }

  private void append(byte[] text) {
    System.arraycopy(text, 0, bytes, length, text.length);
    length += text.length;
  }

  /** Appends a space and an unsigned number. */
  private void appendNumber(long number) {
    bytes[length++] = ' ';
    if (number < 0) {
      append(Long.toUnsignedString(number).getBytes(StandardCharsets.US_ASCII));
      return;
    }
    int last = length;
    for (long rest = number / 10; rest > 0; rest /= 10) {
      last++;
    }
    long rest = number;
    for (int at = last; at >= length; at--, rest /= 10) {
      bytes[at] = (byte) ('0' + rest % 10);
    }
    length = last + 1;
  }

  private void endLine() {
    bytes[length] = '\r';
    bytes[length + 1] = '\n';
    length += 2;
  }
}
