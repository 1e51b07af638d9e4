package dev.shoal.frontend.memcached;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.IncrementResponse;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.Value;
import dev.shoal.frontend.api.AtomicUpdates;
import dev.shoal.frontend.api.AtomicUpdates.Decision;
import dev.shoal.frontend.api.AtomicUpdates.Versioned;
import dev.shoal.frontend.api.CacheApi;
import dev.shoal.frontend.api.CacheBackend;
import dev.shoal.frontend.api.ConnectionRequestType;
import dev.shoal.frontend.memcached.MemcachedStats.Counter;
import dev.shoal.memory.ItemFormat;
import dev.shoal.protocol.values.RedisValueFlags;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The cache operations of one connection, which the text, meta and binary commands share. */
final class MemcachedOperations {
  /** The result of a storage command. Each name is also the text protocol's reply. */
  enum Result {
    STORED,
    NOT_STORED,
    EXISTS,
    NOT_FOUND;

    @SuppressWarnings("ImmutableEnumChecker") // A ByteString is immutable.
    final ByteString line = TextCommandRunner.line(name());
  }

  /** What all the connections of one port share. */
  record Shared(
      CacheBackend backend, AtomicUpdates updates, MemcachedStats stats, FlushScheduler flushes) {}

  /** A CAS value that is not 0, and yet is never a real version or lease, as none is this small. */
  static final long UNMATCHABLE_CAS = 1;

  private static final long MAX_RELATIVE_EXPIRY_SECONDS = Duration.ofDays(30).toSeconds();
  private static final int EXPIRED_EPOCH_SECOND = 1;

  private final Shared shared;
  private final ConnectionRequestType requestType = new ConnectionRequestType();

  MemcachedOperations(Shared shared) {
    this.shared = shared;
  }

  CacheApi cache() {
    return shared.backend().cache();
  }

  MemcachedStats stats() {
    return shared.stats();
  }

  CallContext context() {
    return requestType.context();
  }

  /** Reads keys for a client, and counts the hits and misses. */
  CompletableFuture<List<GetResult>> get(List<ByteString> keys) {
    return cache()
        .get(GetRequest.newBuilder().setContext(context()).addAllKeys(keys).build())
        .thenApply(response -> {
          response.getResultsList().forEach(stats()::countRead);
          return response.getResultsList();
        });
  }

  /** Reads one key as a step of a command, without counting it. */
  CompletableFuture<GetResult> read(ByteString key, boolean lease) {
    return cache()
        .get(GetRequest.newBuilder().setContext(context()).addKeys(key).setLease(lease).build())
        .thenApply(response -> response.getResults(0));
  }

  /**
   * Runs a storage command. A value that the cache chose not to keep still counts as STORED: the
   * old value is gone, so to a memcached client this looks like an eviction.
   */
  CompletableFuture<Versioned<Result>> store(MemcachedCommand.Store store) {
    if (store.mode() == MemcachedCommand.Mode.SET
        && store.key().equals(ConnectionRequestType.KEY)) {
      return nameRequestType(store.data());
    }
    CompletableFuture<Versioned<Result>> stored =
        store.mode() == MemcachedCommand.Mode.SET
            ? set(store)
            : update(store.key(), read -> decide(store, read));
    return stored.thenApply(outcome -> {
      stats().countStore(store.mode(), outcome.result());
      return outcome;
    });
  }

  <T> CompletableFuture<Versioned<T>> update(
      ByteString key, Function<GetResult, Decision<T>> decide) {
    return shared
        .updates()
        .updateWithVersion(
            context(),
            key,
            read -> {
              Decision<T> decision = decide.apply(read);
              return decision.value() != null && hasExpired(decision.value())
                  ? Decision.deleting(decision.result())
                  : decision;
            });
  }

  Decision<Result> decide(MemcachedCommand.Store store, GetResult read) {
    MemcachedCommand.Mode mode = store.mode();
    if (read.hasValue() == (mode == MemcachedCommand.Mode.ADD)) {
      return new Decision<>(
          mode == MemcachedCommand.Mode.CAS ? Result.NOT_FOUND : Result.NOT_STORED, null);
    }
    boolean compares = mode == MemcachedCommand.Mode.CAS || store.version() != 0;
    if (compares && read.getVersion() != store.version()) {
      return new Decision<>(Result.EXISTS, null);
    }
    Value.Builder old = read.getValue().toBuilder();
    return new Decision<>(
        Result.STORED,
        switch (mode) {
          case APPEND -> old.setData(old.getData().concat(store.data())).build();
          case PREPEND -> old.setData(store.data().concat(old.getData())).build();
          case SET, ADD, REPLACE, CAS -> valueOf(store);
        });
  }

  CompletableFuture<IncrementResponse> increment(MemcachedCommand.Increment command) {
    return shared
        .updates()
        .increment(context(), command.key(), command.amount(), command.down())
        .thenApply(sum -> {
          stats().countArithmetic(command.down(), sum.getFound());
          return sum;
        });
  }

  /**
   * Sets a key's expiry, and returns the item, which has no value if the key is absent. An item
   * whose expiry changes gets a new version, which is returned only if {@code withVersion} is set.
   */
  CompletableFuture<GetResult> touch(ByteString key, long expiry, boolean withVersion) {
    return this.<GetResult>update(
            key,
            read -> {
              if (!read.hasValue()) {
                return new Decision<>(read, null);
              }
              Value touched = withExpiry(read.getValue(), expiry);
              if (touched.equals(read.getValue())) {
                return new Decision<>(read, null);
              }
              return new Decision<>(read.toBuilder().setValue(touched).build(), touched);
            })
        .thenCompose(touched -> {
          GetResult item = touched.result();
          stats().counts.increment(item.hasValue() ? Counter.TOUCH_HITS : Counter.TOUCH_MISSES);
          return item.hasValue() && withVersion
              ? casAfterWrite(key, item.getValue().getData(), touched.version())
                  .thenApply(version -> item.toBuilder().setVersion(version).build())
              : completedFuture(item);
        });
  }

  /**
   * Returns the CAS value of data that was just written. If the write did not report its version,
   * the key is read back, and gives {@link #UNMATCHABLE_CAS} if it no longer has that data.
   */
  CompletableFuture<Long> casAfterWrite(ByteString key, ByteString data, long reportedVersion) {
    if (reportedVersion != 0) {
      return completedFuture(reportedVersion);
    }
    return read(key, false)
        .thenApply(read ->
            read.hasValue() && read.getValue().getData().equals(data)
                ? read.getVersion()
                : UNMATCHABLE_CAS);
  }

  CompletableFuture<Boolean> delete(ByteString key) {
    return remove(key)
        .thenApply(existed -> {
          stats().counts.increment(existed ? Counter.DELETE_HITS : Counter.DELETE_MISSES);
          return existed;
        });
  }

  /** Deletes the item if it has this version. The result is STORED if it was deleted. */
  CompletableFuture<Result> deleteVersion(ByteString key, long version) {
    return this.<Result>update(
            key,
            read -> {
              if (!read.hasValue()) {
                return new Decision<>(Result.NOT_FOUND, null);
              }
              return read.getVersion() == version
                  ? Decision.deleting(Result.STORED)
                  : new Decision<>(Result.EXISTS, null);
            })
        .thenApply(deleted -> {
          stats()
              .counts
              .increment(
                  deleted.result() == Result.STORED ? Counter.DELETE_HITS : Counter.DELETE_MISSES);
          return deleted.result();
        });
  }

  /**
   * Deletes the value that a set which is too large was meant to replace, as it is now out of date.
   */
  CompletableFuture<?> refuseOversizedSet(ByteString key) {
    stats().counts.increment(Counter.STORE_TOO_LARGE);
    return remove(key);
  }

  /** Empties the fleet at the time that {@code expiry} names, or at once if that is 0 or past. */
  CompletableFuture<?> flush(long expiry) {
    stats().counts.increment(Counter.CMD_FLUSH);
    Instant due = Instant.ofEpochSecond(Integer.toUnsignedLong(expiresAt(expiry)));
    return shared.flushes().flushAfter(Duration.between(shared.backend().clock().instant(), due));
  }

  Value withExpiry(Value value, long expiry) {
    return value.toBuilder()
        .setFlags(RedisValueFlags.withoutMillis(value.getFlags()))
        .setExpiresAt(expiresAt(expiry))
        .build();
  }

  Value valueOf(MemcachedCommand.Store store) {
    return Value.newBuilder()
        .setData(store.data())
        .setFlags(store.flags())
        .setExpiresAt(expiresAt(store.expiry()))
        .build();
  }

  int expiresAt(long expiry) {
    if (expiry <= 0) {
      return expiry == 0 ? 0 : EXPIRED_EPOCH_SECOND;
    }
    long base = expiry <= MAX_RELATIVE_EXPIRY_SECONDS ? epochSecond() : 0;
    return (int) Math.min(base + expiry, 0xffff_ffffL);
  }

  long epochSecond() {
    return shared.backend().clock().instant().getEpochSecond();
  }

  private CompletableFuture<Versioned<Result>> set(MemcachedCommand.Store store) {
    Value value = valueOf(store);
    if (hasExpired(value)) {
      return remove(store.key())
          .thenApply(existed -> new Versioned<>(Result.STORED, UNMATCHABLE_CAS));
    }
    Entry.Builder entry = Entry.newBuilder().setKey(store.key()).setValue(value);
    return cache()
        .set(SetRequest.newBuilder().setContext(context()).addEntries(entry).build())
        .thenApply(done ->
            new Versioned<>(Result.STORED, done.getVersionsCount() == 0 ? 0 : done.getVersions(0)));
  }

  /** Such a value is not stored, because its home would count the key as present until a sweep. */
  private boolean hasExpired(Value value) {
    return ItemFormat.hasExpired(value.getExpiresAt(), epochSecond());
  }

  private CompletableFuture<Boolean> remove(ByteString key) {
    return cache()
        .delete(DeleteRequest.newBuilder().setContext(context()).addKeys(key).build())
        .thenApply(response -> response.getExisted(0));
  }

  private CompletableFuture<Versioned<Result>> nameRequestType(ByteString name) {
    try {
      requestType.set(name);
      return completedFuture(new Versioned<>(Result.STORED, UNMATCHABLE_CAS));
    } catch (StatusRuntimeException tooLong) {
      return CompletableFuture.failedFuture(tooLong);
    }
  }
}
