package dev.shoal.frontend.redis;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.frontend.api.AtomicUpdates;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The cache operations that Redis commands are built from. Its keys are the fleet's. */
record RedisKeyspace(RedisServerState server, CallContext context) {
  private static final int KEYS_PER_DELETE = 1000;

  /** Reading first would cost too much for more keys than this, as their values could be large. */
  private static final int MAX_KEYS_READ_BEFORE_DELETE = 8;

  long nowMillis() {
    return server.backend.clock().millis();
  }

  /** Reads keys for a client, and counts the hits and misses. An absent key gives null. */
  CompletableFuture<List<@Nullable RedisItem>> read(List<ByteString> keys) {
    return get(keys)
        .thenApply(results -> {
          long now = nowMillis();
          List<@Nullable RedisItem> items = new ArrayList<>(results.size());
          for (GetResult result : results) {
            RedisItem item = RedisItem.of(result, now);
            items.add(item);
            server.counts.increment(
                item == null
                    ? RedisServerState.Counter.KEYSPACE_MISSES
                    : RedisServerState.Counter.KEYSPACE_HITS);
          }
          return items;
        });
  }

  /**
   * Atomically changes a key. The store keeps an expired value to the end of its second, and an
   * update that read it earlier could still renew it. So an update that finds it expired deletes
   * it.
   */
  CompletableFuture<RedisReply> update(
      ByteString key, Function<@Nullable RedisItem, AtomicUpdates.Decision<RedisReply>> decide) {
    return server.updates.update(
        context,
        key,
        read -> {
          RedisItem item = RedisItem.of(read, nowMillis());
          AtomicUpdates.Decision<RedisReply> decision = decide.apply(item);
          return item == null && decision.value() == null
              ? AtomicUpdates.Decision.deleting(decision.result())
              : decision;
        });
  }

  /**
   * Stores items unconditionally. If one is too large none is stored, and their keys are deleted
   * before the refusal, because the old values are out of date.
   */
  CompletableFuture<RedisReply> set(Map<ByteString, RedisItem> items) {
    SetRequest.Builder request = SetRequest.newBuilder().setContext(context);
    items.forEach(
        (key, item) -> request.addEntries(Entry.newBuilder().setKey(key).setValue(item.value())));
    try {
      CacheApiLimits.checkEntries(context, request.getEntriesList());
    } catch (StatusRuntimeException tooLarge) {
      return deleteAll(List.copyOf(items.keySet())).thenApply(count -> RedisReply.failed(tooLarge));
    }
    return server.backend.cache().set(request.build()).thenApply(stored -> RedisReply.OK);
  }

  /**
   * Deletes distinct keys, and returns how many existed. A home does not know when a value expires,
   * so a few keys are read first to leave those that have just expired out of the count.
   */
  CompletableFuture<Long> delete(List<ByteString> keys) {
    if (keys.size() > MAX_KEYS_READ_BEFORE_DELETE) {
      return deleteAll(keys);
    }
    return get(keys)
        .thenApply(results ->
            results.stream()
                .filter(read -> read.hasValue() && RedisItem.of(read, nowMillis()) == null)
                .count())
        .exceptionally(failure -> 0L)
        .thenCompose(
            expired -> deleteAll(keys).thenApply(existed -> Math.max(0, existed - expired)));
  }

  /** Deletes any number of keys, a batch at a time, and returns how many the homes knew of. */
  CompletableFuture<Long> deleteAll(List<ByteString> keys) {
    CompletableFuture<Long> existed = completedFuture(0L);
    for (List<ByteString> batch : Lists.partition(keys, KEYS_PER_DELETE)) {
      DeleteRequest request =
          DeleteRequest.newBuilder().setContext(context).addAllKeys(batch).build();
      existed =
          existed.thenCompose(before ->
              server
                  .backend
                  .cache()
                  .delete(request)
                  .thenApply(done -> before + Collections.frequency(done.getExistedList(), true)));
    }
    return existed;
  }

  private CompletableFuture<List<GetResult>> get(List<ByteString> keys) {
    CacheApiLimits.checkKeys(context, keys);
    return server
        .backend
        .cache()
        .get(GetRequest.newBuilder().setContext(context).addAllKeys(keys).build())
        .thenApply(GetResponse::getResultsList);
  }
}
