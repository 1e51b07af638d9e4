package dev.shoal.frontend.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.nio.ByteBuffer;
import java.util.List;

/** Encodes replies in RESP2 or RESP3. */
final class RespEncoder {
  static final int MAX_REPLY_BYTES = CacheApiLimits.MESSAGE_BYTES + (1 << 20);
  static final RedisReply TOO_LARGE =
      new RedisReply.Failed(
          "ERR the reply would be over the limit of 16 MiB: ask for less at a time");

  /** An upper bound on what one element takes besides its text. */
  private static final int FRAME_BYTES = 24;

  private static final int MAX_UTF8_BYTES_PER_CHAR = 3;

  private final ByteBuffer out;
  private final boolean resp3;

  private RespEncoder(int capacity, boolean resp3) {
    out = ByteBuffer.allocate(capacity);
    this.resp3 = resp3;
  }

  static ByteString encode(RedisReply reply, boolean resp3) {
    long capacity = maxBytesOf(reply);
    if (capacity > MAX_REPLY_BYTES) {
      return encode(TOO_LARGE, resp3);
    }
    RespEncoder encoder = new RespEncoder((int) capacity, resp3);
    encoder.write(reply);
    return UnsafeByteOperations.unsafeWrap(encoder.out.array(), 0, encoder.out.position());
  }

  static long maxBytesOf(RedisReply reply) {
    return FRAME_BYTES
        + switch (reply) {
          case RedisReply.Simple(String text) -> text.length();
          case RedisReply.Failed(String message) ->
              (long) MAX_UTF8_BYTES_PER_CHAR * message.length();
          case RedisReply.Verbatim(String text) -> (long) MAX_UTF8_BYTES_PER_CHAR * text.length();
          case RedisReply.Bulk(ByteString data) -> data.size();
          case RedisReply.Int _, RedisReply.Nil _ -> 0;
          case RedisReply.Sequence(List<RedisReply> all) ->
              all.stream().mapToLong(RespEncoder::maxBytesOf).sum();
          case RedisReply.Pairs(List<RedisReply> all) ->
              all.stream().mapToLong(RespEncoder::maxBytesOf).sum();
        };
  }

  private void write(RedisReply reply) {
    switch (reply) {
      case RedisReply.Simple(String text) -> line('+', text);
      // An error may quote the client's input, in which a line break would start another reply.
      case RedisReply.Failed(String message) ->
          line('-', message.replace('\r', ' ').replace('\n', ' '));
      case RedisReply.Int(long value) -> line(':', Long.toString(value));
      case RedisReply.Bulk(ByteString data) -> block('$', data);
      case RedisReply.Verbatim(String text) ->
          block(resp3 ? '=' : '$', ByteString.copyFromUtf8(resp3 ? "txt:" + text : text));
      case RedisReply.Nil _ -> line(resp3 ? '_' : '$', resp3 ? "" : "-1");
      case RedisReply.Sequence(List<RedisReply> all) -> {
        line('*', Integer.toString(all.size()));
        all.forEach(this::write);
      }
      case RedisReply.Pairs(List<RedisReply> all) -> {
        line(resp3 ? '%' : '*', Integer.toString(resp3 ? all.size() / 2 : all.size()));
        all.forEach(this::write);
      }
    }
  }

  private void block(char type, ByteString data) {
    line(type, Integer.toString(data.size()));
    data.copyTo(out);
    out.put((byte) '\r').put((byte) '\n');
  }

  private void line(char type, String text) {
    out.put((byte) type).put(text.getBytes(UTF_8)).put((byte) '\r').put((byte) '\n');
  }
}
