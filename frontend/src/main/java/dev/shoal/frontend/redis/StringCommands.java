package dev.shoal.frontend.redis;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.frontend.api.AtomicUpdates.Decision;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The commands that read strings and counters, or change them in place. */
final class StringCommands {
  private StringCommands() {}

  static CompletableFuture<RedisReply> get(RedisCall call) {
    return call.read(item -> RedisReply.of(RedisItem.stringOf(item)));
  }

  static CompletableFuture<RedisReply> getAll(RedisCall call) {
    return call.keyspace()
        .read(call.keys())
        .thenApply(items -> {
          List<RedisReply> values = new ArrayList<>(items.size());
          for (RedisItem item : items) {
            values.add(
                item == null || item.isHash()
                    ? RedisReply.NIL
                    : RedisReply.of(item.value().getData()));
          }
          return new RedisReply.Sequence(values);
        });
  }

  static CompletableFuture<RedisReply> getAndDelete(RedisCall call) {
    return call.update(item -> Decision.deleting(RedisReply.of(RedisItem.stringOf(item))));
  }

  static CompletableFuture<RedisReply> deleteIfEqual(RedisCall call) {
    return call.update(item ->
        call.bytes(2).equals(RedisItem.stringOf(item))
            ? Decision.deleting(RedisReply.of(true))
            : RedisCall.unchanged(RedisReply.of(false)));
  }

  static CompletableFuture<RedisReply> getAndExpire(RedisCall call) {
    if (call.size() == 2) {
      return get(call);
    }
    ExpiryUnit unit = ExpiryUnit.named(call.keyword(2));
    if (unit == null ? call.size() != 3 || !call.keyword(2).equals("PERSIST") : call.size() != 4) {
      throw RedisException.syntax();
    }
    return call.update(item -> {
      RedisReply value = RedisReply.of(RedisItem.stringOf(item));
      if (item == null) {
        return RedisCall.unchanged(value);
      }
      long expiry = unit == null ? RedisItem.NEVER : unit.readPositive(call, 3);
      return expiry == item.expiryMillis()
          ? RedisCall.unchanged(value)
          : call.storing(item.expiringAt(expiry), value);
    });
  }

  static CompletableFuture<RedisReply> length(RedisCall call) {
    return call.read(item -> RedisReply.of(dataOrEmpty(item).size()));
  }

  static CompletableFuture<RedisReply> append(RedisCall call) {
    return call.update(item -> {
      ByteString longer = dataOrEmpty(item).concat(call.bytes(2));
      return replacingData(call, item, longer, RedisReply.of(longer.size()));
    });
  }

  static CompletableFuture<RedisReply> getRange(RedisCall call) {
    long first = call.integer(2);
    long last = call.integer(3);
    return call.read(item -> {
      ByteString data = dataOrEmpty(item);
      long from = Math.max(0, first < 0 ? data.size() + first : first);
      long to = Math.min(data.size() - 1, Math.max(0, last < 0 ? data.size() + last : last));
      boolean empty = from > to || (first < 0 && last < first);
      return RedisReply.of(empty ? ByteString.EMPTY : data.substring((int) from, (int) to + 1));
    });
  }

  static CompletableFuture<RedisReply> setRange(RedisCall call) {
    long offset = call.integer(2);
    ByteString patch = call.bytes(3);
    if (offset < 0) {
      throw new RedisException("ERR offset is out of range");
    }
    return call.update(item -> {
      ByteString old = dataOrEmpty(item);
      if (patch.isEmpty()) {
        return RedisCall.unchanged(RedisReply.of(old.size()));
      } else if (offset > CacheApiLimits.VALUE_BYTES - patch.size()) {
        throw new RedisException("ERR string exceeds maximum allowed size, which is 1 MiB");
      }
      byte[] patched = new byte[Math.max(old.size(), (int) offset + patch.size())];
      old.copyTo(patched, 0);
      patch.copyTo(patched, (int) offset);
      return replacingData(
          call, item, UnsafeByteOperations.unsafeWrap(patched), RedisReply.of(patched.length));
    });
  }

  static CompletableFuture<RedisReply> add(RedisCall call, long amount) {
    return call.update(item -> {
      long sum = RedisNumbers.add(RedisItem.stringOf(item), amount, RedisNumbers.NOT_AN_INTEGER);
      return replacingData(call, item, RedisNumbers.format(sum), RedisReply.of(sum));
    });
  }

  static CompletableFuture<RedisReply> subtract(RedisCall call) {
    if (call.integer(2) == Long.MIN_VALUE) {
      throw new RedisException("ERR decrement would overflow");
    }
    return add(call, -call.integer(2));
  }

  static CompletableFuture<RedisReply> addFloat(RedisCall call) {
    return call.update(item -> {
      ByteString old = RedisItem.stringOf(item);
      BigDecimal amount = RedisNumbers.parseFloat(call.bytes(2), RedisNumbers.NOT_A_FLOAT);
      ByteString sum = RedisNumbers.addFloat(old, amount, RedisNumbers.NOT_A_FLOAT);
      return replacingData(call, item, sum, RedisReply.of(sum));
    });
  }

  private static ByteString dataOrEmpty(@Nullable RedisItem item) {
    return Objects.requireNonNullElse(RedisItem.stringOf(item), ByteString.EMPTY);
  }

  /** The key keeps its expiry. */
  private static Decision<RedisReply> replacingData(
      RedisCall call, @Nullable RedisItem old, ByteString data, RedisReply reply) {
    return call.storing(old == null ? RedisItem.ofString(data) : old.withData(data), reply);
  }
}
