package dev.shoal.frontend.memcached;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.Value;
import dev.shoal.frontend.api.AtomicUpdates;
import dev.shoal.frontend.api.AtomicUpdates.Decision;
import dev.shoal.frontend.api.CacheApi;
import java.time.Duration;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The cache operations that the text commands and the meta commands share. */
record MemcachedOperations(CacheApi cache, AtomicUpdates updates, InstantSource clock) {
  /** The result of a storage command. Each name is also the text protocol's reply. */
  enum Result {
    STORED,
    NOT_STORED,
    EXISTS,
    NOT_FOUND;

    @SuppressWarnings("ImmutableEnumChecker") // A ByteString is immutable.
    final ByteString line = CommandRunner.line(name());
  }

  static final CallContext NO_CONTEXT = CallContext.getDefaultInstance();

  private static final long MAX_RELATIVE_EXPIRY_SECONDS = Duration.ofDays(30).toSeconds();
  private static final int EXPIRED_EPOCH_SECOND = 1;

  // Runs a storage command. A value that the cache chose not to keep still counts as STORED: the
  // old value is gone, so to a memcached client this looks like an eviction.
  CompletableFuture<Result> store(MemcachedCommand.Store store) {
    if (store.mode() != MemcachedCommand.Mode.SET) {
      return update(store.key(), read -> decide(store, read));
    }
    Entry.Builder entry = Entry.newBuilder().setKey(store.key()).setValue(valueOf(store));
    return cache
        .set(SetRequest.newBuilder().addEntries(entry).build())
        .thenApply(done -> Result.STORED);
  }

  <T> CompletableFuture<T> update(ByteString key, Function<GetResult, Decision<T>> decide) {
    return updates.update(NO_CONTEXT, key, decide);
  }

  Decision<Result> decide(MemcachedCommand.Store store, GetResult read) {
    MemcachedCommand.Mode mode = store.mode();
    if (read.hasValue() == (mode == MemcachedCommand.Mode.ADD)) {
      return new Decision<>(
          mode == MemcachedCommand.Mode.CAS ? Result.NOT_FOUND : Result.NOT_STORED, null);
    }
    if (mode == MemcachedCommand.Mode.CAS && read.getVersion() != store.version()) {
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

  /**
   * Sets a key's expiry, and returns whether the key was present. The value is written again, so it
   * gets a new version.
   */
  CompletableFuture<Boolean> touch(ByteString key, long expiry) {
    return update(
        key,
        read ->
            new Decision<>(
                read.hasValue(),
                read.hasValue()
                    ? read.getValue().toBuilder().setExpiresAt(expiresAt(expiry)).build()
                    : null));
  }

  CompletableFuture<Boolean> delete(ByteString key) {
    return cache
        .delete(DeleteRequest.newBuilder().addKeys(key).build())
        .thenApply(response -> response.getExisted(0));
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
    return clock.instant().getEpochSecond();
  }
}
