package dev.shoal.frontend.memcached;

import com.google.common.primitives.Ints;
import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.protocol.values.RedisValueFlags;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * One request of the binary protocol, which also formats the responses to it.
 *
 * @param opaque the client's own number, which each response repeats
 * @param value null if the value is over the limit, and so was not read
 */
record BinaryRequest(
    int code, int opaque, long cas, ByteString extras, ByteString key, @Nullable ByteString value) {
  static final int HEADER_BYTES = 24;
  static final byte MAGIC = (byte) 0x80;
  private static final byte RESPONSE_MAGIC = (byte) 0x81;

  /** The statuses other than success, each with the text that memcached sends for it. */
  enum ErrorStatus {
    NOT_FOUND(0x01, "Not found"),
    EXISTS(0x02, "Data exists for key."),
    TOO_LARGE(0x03, "Too large."),
    INVALID(0x04, "Invalid arguments"),
    NOT_STORED(0x05, "Not stored."),
    NOT_A_NUMBER(0x06, "Non-numeric server-side value for incr or decr"),
    UNKNOWN_COMMAND(0x81, "Unknown command"),
    TEMPORARY_FAILURE(0x86, "Temporary failure");

    private final int code;
    private final String text;

    ErrorStatus(int code, String text) {
      this.code = code;
      this.text = text;
    }
  }

  BinaryOpcode opcode() {
    return BinaryOpcode.of(code);
  }

  /** Reads an unsigned 32-bit number from the extras. */
  long extraInt(int offset) {
    return Integer.toUnsignedLong(extras.asReadOnlyByteBuffer().slice().getInt(offset));
  }

  long extraLong(int offset) {
    return extras.asReadOnlyByteBuffer().slice().getLong(offset);
  }

  /** Reports success, which a quiet command does by saying nothing. */
  ByteString success(long version, ByteString body) {
    return BinaryOpcode.isQuiet(code)
        ? ByteString.EMPTY
        : response(0, version, ByteString.EMPTY, ByteString.EMPTY, body);
  }

  ByteString success() {
    return success(0, ByteString.EMPTY);
  }

  /** Answers a read. A quiet read says nothing of a miss. */
  ByteString item(GetResult item) {
    ByteString shownKey = opcode().returnsKey() ? key : ByteString.EMPTY;
    if (item.hasValue()) {
      int flags = RedisValueFlags.forMemcached(item.getValue().getFlags());
      ByteString data =
          opcode() == BinaryOpcode.TOUCH ? ByteString.EMPTY : item.getValue().getData();
      return response(
          0, item.getVersion(), ByteString.copyFrom(Ints.toByteArray(flags)), shownKey, data);
    } else if (BinaryOpcode.isQuiet(code)) {
      return ByteString.EMPTY;
    }
    return shownKey.isEmpty()
        ? error(ErrorStatus.NOT_FOUND)
        : response(ErrorStatus.NOT_FOUND.code, 0, ByteString.EMPTY, shownKey, ByteString.EMPTY);
  }

  ByteString stat(String name, Object figure) {
    return response(
        0,
        0,
        ByteString.EMPTY,
        ByteString.copyFromUtf8(name),
        ByteString.copyFromUtf8(figure.toString()));
  }

  ByteString error(ErrorStatus status) {
    return error(status, status.text);
  }

  ByteString error(ErrorStatus status, String text) {
    return response(
        status.code, 0, ByteString.EMPTY, ByteString.EMPTY, ByteString.copyFromUtf8(text));
  }

  private ByteString response(
      int status, long version, ByteString flags, ByteString name, ByteString data) {
    int bodyBytes = flags.size() + name.size() + data.size();
    ByteBuffer packet = ByteBuffer.allocate(HEADER_BYTES + bodyBytes);
    packet.put(RESPONSE_MAGIC).put((byte) code).putShort((short) name.size());
    packet.put((byte) flags.size()).put((byte) 0).putShort((short) status);
    packet.putInt(bodyBytes).putInt(opaque).putLong(version);
    flags.copyTo(packet);
    name.copyTo(packet);
    data.copyTo(packet);
    return UnsafeByteOperations.unsafeWrap(packet.array());
  }
}
