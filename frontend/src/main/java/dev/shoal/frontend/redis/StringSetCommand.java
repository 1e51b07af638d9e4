package dev.shoal.frontend.redis;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import dev.shoal.frontend.api.AtomicUpdates;
import dev.shoal.frontend.api.ConnectionRequestType;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** {@code SET} with its options, and the older commands that are forms of it. */
final class StringSetCommand {
  private final RedisCall call;
  private final ByteString data;

  /** NX, XX or IFEQ, or empty for none. */
  private String condition = "";

  private ByteString expected = ByteString.EMPTY;

  /** KEEPTTL or the name of an {@link ExpiryUnit}, or empty for none. */
  private String expiryOption = "";

  private long expiryMillis = RedisItem.NEVER;
  private boolean returnsOld;

  private StringSetCommand(RedisCall call, int dataIndex) {
    this.call = call;
    data = call.bytes(dataIndex);
  }

  static CompletableFuture<RedisReply> set(RedisCall call) {
    StringSetCommand command = new StringSetCommand(call, 2);
    command.readOptions();
    return command.run();
  }

  static CompletableFuture<RedisReply> setExpiring(RedisCall call, ExpiryUnit unit) {
    StringSetCommand command = new StringSetCommand(call, 3);
    command.expiryMillis = unit.readPositive(call, 2);
    return command.run();
  }

  static CompletableFuture<RedisReply> setIfAbsent(RedisCall call) {
    StringSetCommand command = new StringSetCommand(call, 2);
    command.condition = "NX";
    return command.run().thenApply(reply -> RedisReply.of(reply.equals(RedisReply.OK)));
  }

  static CompletableFuture<RedisReply> getAndSet(RedisCall call) {
    StringSetCommand command = new StringSetCommand(call, 2);
    command.returnsOld = true;
    return command.run();
  }

  static CompletableFuture<RedisReply> setAll(RedisCall call) {
    if (call.size() % 2 == 0) {
      throw RedisException.wrongArgumentCount(call.name());
    }
    Map<ByteString, RedisItem> items = new LinkedHashMap<>();
    for (int i = 1; i < call.size(); i += 2) {
      items.put(call.key(i), RedisItem.ofString(call.bytes(i + 1)));
    }
    return call.keyspace().set(items);
  }

  private void readOptions() {
    int expiryIndex = 0;
    int next = 3;
    while (next < call.size()) {
      String option = call.keyword(next++);
      boolean hasArgument = next < call.size();
      if (option.equals("GET")) {
        returnsOld = true;
      } else if (option.equals("NX") || option.equals("XX")) {
        condition = unlessAnother(condition, option);
      } else if (option.equals("IFEQ") && hasArgument) {
        condition = unlessAnother(condition, option);
        expected = call.bytes(next++);
      } else if (option.equals("KEEPTTL")) {
        expiryOption = unlessAnother(expiryOption, option);
      } else if (ExpiryUnit.named(option) != null && hasArgument) {
        expiryOption = unlessAnother(expiryOption, option);
        expiryIndex = next++;
      } else {
        throw RedisException.syntax();
      }
    }
    if (expiryIndex != 0) {
      expiryMillis = ExpiryUnit.valueOf(expiryOption).readPositive(call, expiryIndex);
    }
  }

  /** An option may be repeated, but not joined with another of its kind. */
  static String unlessAnother(String earlier, String option) {
    if (!earlier.isEmpty() && !earlier.equals(option)) {
      throw RedisException.syntax();
    }
    return option;
  }

  private CompletableFuture<RedisReply> run() {
    // An unconditional SET that is too large goes the plain way, which deletes the old value.
    boolean needsOld = returnsOld || expiryOption.equals("KEEPTTL");
    if (!condition.isEmpty() || (needsOld && data.size() <= CacheApiLimits.VALUE_BYTES)) {
      return call.update(this::decide);
    } else if (call.bytes(1).equals(ConnectionRequestType.KEY)) {
      call.connection().requestType.set(data);
      return completedFuture(RedisReply.OK);
    }
    RedisItem item = RedisItem.ofString(data).expiringAt(expiryMillis);
    RedisKeyspace keyspace = call.keyspace();
    return item.hasExpired(keyspace.nowMillis()) && !returnsOld
        ? keyspace.deleteAll(List.of(call.key(1))).thenApply(existed -> RedisReply.OK)
        : keyspace.set(Map.of(call.key(1), item));
  }

  private AtomicUpdates.Decision<RedisReply> decide(@Nullable RedisItem old) {
    RedisReply oldValue = returnsOld ? RedisReply.of(RedisItem.stringOf(old)) : RedisReply.NIL;
    boolean applies =
        switch (condition) {
          case "NX" -> old == null;
          case "XX" -> old != null;
          case "IFEQ" -> expected.equals(RedisItem.stringOf(old));
          default -> true;
        };
    if (!applies) {
      return RedisCall.unchanged(oldValue);
    }
    long expiry = old != null && expiryOption.equals("KEEPTTL") ? old.expiryMillis() : expiryMillis;
    return call.storing(
        RedisItem.ofString(data).expiringAt(expiry), returnsOld ? oldValue : RedisReply.OK);
  }
}
