package dev.shoal.frontend.redis;

import com.google.common.base.Throwables;
import com.google.protobuf.ByteString;
import io.grpc.Status;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A reply, before it is encoded for one version of the protocol. */
sealed interface RedisReply {
  RedisReply OK = new Simple("OK");
  RedisReply NIL = new Nil();

  record Simple(String text) implements RedisReply {}

  record Failed(String message) implements RedisReply {}

  record Int(long value) implements RedisReply {}

  record Bulk(ByteString data) implements RedisReply {}

  /** Text for people to read, which RESP3 marks as such. */
  record Verbatim(String text) implements RedisReply {}

  record Nil() implements RedisReply {}

  record Sequence(List<RedisReply> elements) implements RedisReply {}

  /** A map, as keys and values in turn. RESP2 sends it as an array. */
  record Pairs(List<RedisReply> keysAndValues) implements RedisReply {}

  static RedisReply of(long value) {
    return new Int(value);
  }

  static RedisReply of(boolean value) {
    return new Int(value ? 1 : 0);
  }

  static RedisReply of(@Nullable ByteString data) {
    return data == null ? NIL : new Bulk(data);
  }

  static RedisReply text(String text) {
    return new Bulk(ByteString.copyFromUtf8(text));
  }

  static RedisReply sequence(RedisReply... elements) {
    return new Sequence(List.of(elements));
  }

  static RedisReply strings(Collection<ByteString> strings) {
    return new Sequence(strings.stream().map(RedisReply::of).toList());
  }

  static RedisReply pairs(Map<String, RedisReply> map) {
    return new Pairs(
        map.entrySet().stream()
            .flatMap(it -> Stream.of(text(it.getKey()), it.getValue()))
            .toList());
  }

  /** Describes a refusal, or a failure of the cache. */
  static RedisReply failed(Throwable failure) {
    if (Throwables.getRootCause(failure) instanceof RedisException refusal) {
      return new Failed(String.valueOf(refusal.getMessage()));
    }
    Status status = Status.fromThrowable(failure);
    return new Failed(
        "ERR " + Objects.requireNonNullElse(status.getDescription(), status.getCode().name()));
  }
}
