package dev.shoal.frontend.redis;

import com.google.protobuf.ByteString;
import dev.shoal.frontend.api.AtomicUpdates;
import dev.shoal.frontend.api.GlobPattern;
import java.math.BigDecimal;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The commands on hashes. A hash is one value, so each command reads or writes all of it. */
final class HashCommands {
  private HashCommands() {}

  static CompletableFuture<RedisReply> get(RedisCall call) {
    return view(call, fields -> RedisReply.of(fields.get(call.bytes(2))));
  }

  static CompletableFuture<RedisReply> getSome(RedisCall call) {
    return view(
        call,
        fields ->
            new RedisReply.Sequence(
                call.words().stream()
                    .skip(2)
                    .map(field -> RedisReply.of(fields.get(field)))
                    .toList()));
  }

  static CompletableFuture<RedisReply> getAll(RedisCall call) {
    return view(
        call,
        fields ->
            new RedisReply.Pairs(HashFields.inTurn(fields).stream().map(RedisReply::of).toList()));
  }

  static CompletableFuture<RedisReply> exists(RedisCall call) {
    return view(call, fields -> RedisReply.of(fields.containsKey(call.bytes(2))));
  }

  static CompletableFuture<RedisReply> valueLength(RedisCall call) {
    return view(
        call, fields -> RedisReply.of(fields.getOrDefault(call.bytes(2), ByteString.EMPTY).size()));
  }

  /** Returns every matching field in one page, as Redis does for a small hash. */
  static CompletableFuture<RedisReply> scan(RedisCall call) {
    ScanOptions options = ScanOptions.read(call, 2, false);
    GlobPattern pattern = options.pattern() == null ? null : new GlobPattern(options.pattern());
    return view(
        call,
        fields -> {
          fields.keySet().removeIf(field -> pattern != null && !pattern.matches(field));
          return RedisReply.sequence(
              RedisReply.text("0"), RedisReply.strings(HashFields.inTurn(fields)));
        });
  }

  static CompletableFuture<RedisReply> set(RedisCall call) {
    if (call.size() % 2 != 0) {
      throw RedisException.wrongArgumentCount(call.name());
    }
    return change(
        call,
        fields -> {
          int before = fields.size();
          for (int i = 2; i < call.size(); i += 2) {
            fields.put(call.bytes(i), call.bytes(i + 1));
          }
          return RedisReply.of(fields.size() - before);
        });
  }

  static CompletableFuture<RedisReply> setIfAbsent(RedisCall call) {
    return change(
        call, fields -> RedisReply.of(fields.putIfAbsent(call.bytes(2), call.bytes(3)) == null));
  }

  static CompletableFuture<RedisReply> delete(RedisCall call) {
    return change(
        call,
        fields -> {
          int before = fields.size();
          call.words().subList(2, call.size()).forEach(fields::remove);
          return RedisReply.of(before - fields.size());
        });
  }

  static CompletableFuture<RedisReply> add(RedisCall call) {
    long amount = call.integer(3);
    return change(
        call,
        fields -> {
          long sum =
              RedisNumbers.add(
                  fields.get(call.bytes(2)), amount, "ERR hash value is not an integer");
          fields.put(call.bytes(2), RedisNumbers.format(sum));
          return RedisReply.of(sum);
        });
  }

  static CompletableFuture<RedisReply> addFloat(RedisCall call) {
    BigDecimal amount = RedisNumbers.parseFloat(call.bytes(3), RedisNumbers.NOT_A_FLOAT);
    return change(
        call,
        fields -> {
          ByteString sum =
              RedisNumbers.addFloat(
                  fields.get(call.bytes(2)), amount, "ERR hash value is not a float");
          fields.put(call.bytes(2), sum);
          return RedisReply.of(sum);
        });
  }

  static CompletableFuture<RedisReply> view(
      RedisCall call, Function<Map<ByteString, ByteString>, RedisReply> answer) {
    return call.read(item -> answer.apply(HashFields.decode(item)));
  }

  /**
   * Lets {@code edit} change the fields. The key keeps its expiry, and goes with its last field.
   */
  private static CompletableFuture<RedisReply> change(
      RedisCall call, Function<Map<ByteString, ByteString>, RedisReply> edit) {
    return call.update(item -> {
      Map<ByteString, ByteString> fields = HashFields.decode(item);
      RedisReply reply = edit.apply(fields);
      RedisItem next =
          (item == null ? RedisItem.emptyHash() : item).withData(HashFields.encode(fields));
      if (fields.isEmpty()) {
        return AtomicUpdates.Decision.deleting(reply);
      }
      return next.equals(item) ? RedisCall.unchanged(reply) : call.storing(next, reply);
    });
  }
}
