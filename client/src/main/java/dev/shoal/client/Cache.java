package dev.shoal.client;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CompareAndSetRequest;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.IncrementRequest;
import dev.shoal.cache.v1.IncrementResponse;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.Value;
import java.time.Duration;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A typed view of the objects of one kind in the fleet. Safe to share between threads.
 *
 * <p>A read calls its loader for what is missing, and the fleet stores the result only if no write
 * to that key began in the meantime. While the cache is unreachable, reads go to the loader.
 */
public final class Cache<K, V> {
  private static final Duration CLEAR_TIMEOUT = Duration.ofMinutes(5);

  /** A read of a silent holder takes 0.6 s, so these outlast the 3 s of that holder's lease. */
  private static final int MAX_SWAP_ATTEMPTS = 16;

  private final FleetConnection connection;
  private final CacheEncoding<K, V> encoding;
  private final Duration fillWait;

  Cache(FleetConnection connection, CacheEncoding<K, V> encoding, Duration fillWait) {
    this.connection = connection;
    this.encoding = encoding;
    this.fillWait = fillWait;
  }

  /**
   * Returns a view of the same objects, in which whatever is stored expires after {@code lifetime}.
   * The lifetime is counted in whole seconds.
   */
  public Cache<K, V> expiringAfter(Duration lifetime) {
    if (lifetime.toSeconds() < 1) {
      throw new IllegalArgumentException("a lifetime is at least 1 second, but is " + lifetime);
    }
    return new Cache<>(
        connection,
        new CacheEncoding<>(encoding.name(), encoding.keys(), encoding.values(), lifetime),
        fillWait);
  }

  /** The object, or null if the loader finds none. What the loader throws is passed on. */
  public <E extends Exception> @Nullable V get(K key, Loader<K, V, E> loader) throws E {
    BatchLoader<K, V, E> one =
        missing -> {
          V value = loader.load(key);
          return value == null ? Map.of() : Map.of(key, value);
        };
    return getAll(List.of(key), one).get(key);
  }

  /**
   * The objects that exist, in the order of {@code keys}. The loader runs on this thread, and may
   * be called more than once, each time for other keys.
   */
  public <E extends Exception> Map<K, V> getAll(Collection<K> keys, BatchLoader<K, V, E> loader)
      throws E {
    if (connection.hitChecker().picksRead()) {
      return checkingReader(keys).await(loader);
    }
    Map<K, V> local = connection.reads().allOf(encoding, keys);
    return local != null ? local : reader(keys, Scope.allowsFills()).await(loader);
  }

  /** As {@link #getAll}, without blocking. The loader is called on the common pool. */
  public CompletableFuture<Map<K, V>> getAllAsync(
      Collection<K> keys, Function<List<K>, ? extends CompletionStage<Map<K, V>>> loader) {
    return (connection.hitChecker().picksRead()
            ? checkingReader(keys)
            : reader(keys, Scope.allowsFills()))
        .start(loader);
  }

  /** The object if it is cached, or else null. */
  public @Nullable V getIfPresent(K key) {
    return getAllPresent(List.of(key)).get(key);
  }

  /** The objects that are cached, in the order of {@code keys}. */
  public Map<K, V> getAllPresent(Collection<K> keys) {
    BatchLoader<K, V, RuntimeException> nothing = missing -> Map.of();
    Map<K, V> local = connection.reads().allOf(encoding, keys);
    return local != null ? local : reader(keys, false).await(nothing);
  }

  /**
   * Stores an object that exists only in the cache. For one that is in a database use {@link
   * Shoal#write}, because two callers' sets can reach the cache in another order than their commits
   * reached the database.
   *
   * @throws CacheUnavailableException if it may or may not have been stored
   */
  public void set(K key, V value) {
    connection.write(
        CacheGrpc.getSetMethod(),
        SetRequest.newBuilder()
            .setContext(FleetConnection.context())
            .addEntries(Entry.newBuilder().setKey(encoding.key(key)).setValue(storable(value)))
            .build());
  }

  /**
   * Removes every copy of an object. A load of it that is under way is not stored.
   *
   * @throws CacheUnavailableException if it may or may not have been removed
   */
  public void delete(K key) {
    if (connection.safeguard().kind() != Safeguard.Kind.LEASES) {
      // Only a write session can go ahead while the cache is away.
      new WriteSession(connection).invalidate(this, key).begin().committed();
      return;
    }
    DeleteRequest request =
        DeleteRequest.newBuilder()
            .setContext(FleetConnection.context())
            .addKeys(encoding.key(key))
            .build();
    WriteCalls calls = connection.writes();
    calls.await(calls.callRepeatedly(CacheGrpc.getDeleteMethod(), request, null, unused -> {}));
  }

  /**
   * Atomically replaces an object that exists only in the cache, if its cached bytes equal the
   * encoding of {@code expected}. A null {@code expected} requires the object to be absent, and a
   * null {@code value} removes it.
   *
   * @throws CacheUnavailableException if it may or may not have been replaced
   */
  public boolean compareAndSet(K key, @Nullable V expected, @Nullable V value) {
    CompareAndSetRequest.Builder change =
        CompareAndSetRequest.newBuilder()
            .setContext(FleetConnection.context())
            .setKey(encoding.key(key));
    if (value != null) {
      change.setValue(storable(value));
    }
    return expected == null
        ? swap(change)
        : swapIfEqual(change, encoding.value(expected).getData());
  }

  /**
   * Atomically adds to a counter that was stored with {@link Codec#longs}. It stops at 0 going
   * down.
   *
   * @return the new count, or empty if the counter is absent, which it then stays
   * @throws CacheUnavailableException if it may or may not have been added to
   * @throws IllegalStateException if the object is not a count
   */
  public OptionalLong increment(K key, long delta) {
    IncrementResponse count =
        connection.write(
            CacheGrpc.getIncrementMethod(),
            IncrementRequest.newBuilder()
                .setContext(FleetConnection.context())
                .setKey(encoding.key(key))
                .setDelta(delta)
                .build());
    return count.getFound() ? OptionalLong.of(count.getValue()) : OptionalLong.empty();
  }

  /**
   * Removes all objects of this cache, as after SQL that changed many. It may take minutes on a
   * large fleet, and may remove other caches' objects too.
   *
   * @throws CacheUnavailableException if some may be left
   */
  public void clear() {
    connection.write(
        CacheGrpc.getInvalidateMethod(),
        InvalidateRequest.newBuilder()
            .setNamespace(ByteString.copyFromUtf8(encoding.name()))
            .build(),
        CLEAR_TIMEOUT);
  }

  /**
   * Lists the keys of this cache's objects in the whole fleet, in no useful order. Every key that
   * exists throughout the iteration is returned once. Each 10,000 keys cost a pass over every
   * node's memory, so this is not for everyday requests.
   *
   * @throws CacheUnavailableException here or from the iterator, rather than skip a key
   * @throws UnsupportedOperationException while any node or the sidecar is of the first release
   */
  public Iterator<K> keys() {
    return new KeyIterator<>(connection, encoding);
  }

  private boolean swapIfEqual(CompareAndSetRequest.Builder change, ByteString expected) {
    GetRequest get =
        GetRequest.newBuilder().setContext(change.getContext()).addKeys(change.getKey()).build();
    for (int attempt = 0; attempt < MAX_SWAP_ATTEMPTS; attempt++) {
      GetResult now = connection.write(CacheGrpc.getGetMethod(), get).getResults(0);
      if (now.getOutcome() == Outcome.OUTCOME_MISS) {
        // A read also misses when the value's holder does not answer. Only the key's home can tell
        // that it is absent, so the home is asked to replace an absent value with none.
        if (swap(change.clone().clearValue().clearExpectedVersion())) {
          return false;
        }
      } else if (!now.getValue().getData().equals(expected)) {
        return false;
      } else if (swap(change.setExpectedVersion(now.getVersion()))) {
        return true;
      }
    }
    throw new CacheUnavailableException(
        "The object could not be compared, as its node does not answer or others keep storing it");
  }

  private boolean swap(CompareAndSetRequest.Builder change) {
    return connection.write(CacheGrpc.getCompareAndSetMethod(), change.build()).getApplied();
  }

  private Value storable(V value) {
    Value encoded = encoding.value(value);
    ClientLimits.check("a value", encoded.getData().size(), ClientLimits.VALUE_BYTES, "bytes");
    return encoded;
  }

  CacheEncoding<K, V> encoding() {
    return encoding;
  }

  private ReadThroughDriver<K, V> checkingReader(Collection<K> keys) {
    ReadThroughDriver<K, V> reader = reader(keys, true);
    reader.read().keepHits();
    return reader;
  }

  private ReadThroughDriver<K, V> reader(Collection<K> keys, boolean leased) {
    return new ReadThroughDriver<>(
        connection,
        new ReadThroughState<>(encoding, keys, FleetConnection.context(), leased, fillWait));
  }
}
