package dev.shoal.frontend.redis;

import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** The commands that apply to a key of any type. */
final class KeyCommands {
  private static final long NO_EXPIRY = -1;
  private static final long NO_KEY = -2;

  private KeyCommands() {}

  static CompletableFuture<RedisReply> delete(RedisCall call) {
    return call.keyspace()
        .delete(call.keys().stream().distinct().toList())
        .thenApply(existed -> RedisReply.of(existed));
  }

  static CompletableFuture<RedisReply> exists(RedisCall call) {
    return call.keyspace()
        .read(call.keys())
        .thenApply(items -> RedisReply.of(items.size() - Collections.frequency(items, null)));
  }

  static CompletableFuture<RedisReply> type(RedisCall call) {
    return call.read(item ->
        new RedisReply.Simple(item == null ? "none" : RedisItem.typeOf(item.value().getFlags())));
  }

  static CompletableFuture<RedisReply> expiry(RedisCall call, ExpiryUnit unit) {
    return call.read(item -> {
      if (item == null || item.expiryMillis() == RedisItem.NEVER) {
        return RedisReply.of(item == null ? NO_KEY : NO_EXPIRY);
      }
      return RedisReply.of(unit.express(item.expiryMillis(), call.keyspace().nowMillis()));
    });
  }

  static CompletableFuture<RedisReply> persist(RedisCall call) {
    return call.update(item ->
        item == null || item.expiryMillis() == RedisItem.NEVER
            ? RedisCall.unchanged(RedisReply.of(false))
            : call.storing(item.expiringAt(RedisItem.NEVER), RedisReply.of(true)));
  }

  static CompletableFuture<RedisReply> expire(RedisCall call, ExpiryUnit unit) {
    Set<String> conditions = expiryConditions(call);
    return call.update(item -> {
      // Each attempt counts from its own time. A retry would otherwise shorten the expiry that beat
      // it by a few milliseconds, and a shorter expiry removes every copy.
      long expiry = unit.read(call, 2);
      return item != null
              && conditions.stream().allMatch(it -> holds(it, item.expiryMillis(), expiry))
          ? call.storing(item.expiringAt(expiry), RedisReply.of(true))
          : RedisCall.unchanged(RedisReply.of(false));
    });
  }

  private static boolean holds(String condition, long present, long wanted) {
    return switch (condition) {
      case "NX" -> present == RedisItem.NEVER;
      case "XX" -> present != RedisItem.NEVER;
      case "GT" -> present != RedisItem.NEVER && wanted > present;
      default -> present == RedisItem.NEVER || wanted < present;
    };
  }

  private static Set<String> expiryConditions(RedisCall call) {
    Set<String> conditions = new HashSet<>();
    for (int i = 3; i < call.size(); i++) {
      if (!List.of("NX", "XX", "GT", "LT").contains(call.keyword(i))) {
        throw new RedisException("ERR Unsupported option " + call.quoted(i));
      }
      conditions.add(call.keyword(i));
    }
    if (conditions.contains("NX") && conditions.size() > 1) {
      throw new RedisException(
          "ERR NX and XX, GT or LT options at the same time are not compatible");
    } else if (conditions.contains("GT") && conditions.contains("LT")) {
      throw new RedisException("ERR GT and LT options at the same time are not compatible");
    }
    return conditions;
  }
}
