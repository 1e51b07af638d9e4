package dev.shoal.client;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.client.CallTransport.Caller;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A read-through in two steps, for a framework that looks in the cache, runs the load itself, and
 * hands over the result later. A session never waits for another caller's load, so it can hold fill
 * leases across calls with no risk of deadlock. While the cache is unreachable, every key is a
 * miss. For one thread at a time.
 */
public final class ReadSession implements AutoCloseable {
  /** A fill lease, and the time from which the fleet has seen no write of its key. */
  private record Lease(long token, long unchangedSinceNanos) {}

  private final FleetConnection connection;
  private final Map<ByteString, Lease> leases = new HashMap<>();
  private Set<ByteString> leasedToOthers = Set.of();
  private String node = "";

  ReadSession(FleetConnection connection) {
    this.connection = connection;
  }

  /**
   * The cached objects, one for each key, with null for a miss. For each miss it tries to take a
   * fill lease, unless the thread is in {@link Scope#withoutFills}. What the codec throws is passed
   * on.
   */
  public <K, V> List<@Nullable V> lookUp(Cache<K, V> cache, List<K> keys) {
    ClientLimits.check("a batch", keys.size(), ClientLimits.BATCH_KEYS, "keys");
    SharedMemoryLookup lookup = connection.reads().startLookup(cache.encoding(), keys);
    List<@Nullable V> found = new ArrayList<>(keys.size());
    List<Integer> missing = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      byte[] data = lookup == null ? null : lookup.read(i);
      found.add(data == null ? null : cache.encoding().values().decode(data));
      if (data == null) {
        missing.add(i);
      }
    }
    leasedToOthers = Set.of();
    if (lookup != null && missing.isEmpty()) {
      connection.reads().report(lookup);
      return found;
    }
    List<GetResult> results =
        ask(lookup, missing.stream().map(i -> cache.encoding().key(keys.get(i))).toList());
    for (int i = 0; i < results.size(); i++) {
      if (isHit(results.get(i))) {
        found.set(missing.get(i), cache.encoding().decode(results.get(i).getValue()));
      }
    }
    return found;
  }

  /**
   * Removes cached objects that the caller cannot use, such as outdated ones, and tries to take
   * their fill leases so that they can be loaded again. This does not stop loads that are under
   * way, so it is not for objects whose source has changed.
   */
  public <K, V> void discard(Cache<K, V> cache, List<K> keys) {
    if (!keys.isEmpty()) {
      delete(cache, keys, /* discard= */ true);
      lookUp(cache, keys);
    }
  }

  /**
   * Deletes objects as {@link Cache#delete} does, but within the read timeout, and returns false
   * where that would throw.
   */
  public <K, V> boolean tryDelete(Cache<K, V> cache, List<K> keys) {
    return delete(cache, keys, /* discard= */ false);
  }

  /**
   * Whether this session was given the key's fill lease and has not ended it. A write may have
   * voided the lease since, in which case the fleet refuses the fill.
   */
  public <K, V> boolean holds(Cache<K, V> cache, K key) {
    return !leases.isEmpty() && leases.containsKey(cache.encoding().key(key));
  }

  /** Whether the latest {@link #lookUp} found that another caller holds the key's fill lease. */
  public <K, V> boolean isLeasedToAnother(Cache<K, V> cache, K key) {
    return leasedToOthers.contains(cache.encoding().key(key)) && !holds(cache, key);
  }

  /**
   * Whether this session holds the key's fill lease, and the key was not written between the given
   * {@link System#nanoTime} and the grant of that lease. An object whose load, or whose database
   * snapshot, began at that time may then be filled, even if that was before the look-up. After a
   * write it may say false for a moment longer than it must.
   */
  public <K, V> boolean isUnchangedSince(Cache<K, V> cache, K key, long nanoTime) {
    Lease lease = leases.get(cache.encoding().key(key));
    return lease != null && lease.unchangedSinceNanos() - nanoTime <= 0;
  }

  /**
   * Stores each object for which this session holds a fill lease that is still valid. Each must
   * have been read from the current state of its source after its latest {@link #lookUp}, or at a
   * time that {@link #isUnchangedSince} accepts. Any other object could be cached while stale.
   */
  public <K, V> void fill(Cache<K, V> cache, Map<K, V> loaded) {
    List<LeasedKey> entries = new ArrayList<>();
    loaded.forEach((key, value) -> {
      ByteString bytes = cache.encoding().key(key);
      Lease lease = leases.get(bytes);
      if (lease != null) {
        entries.add(leased(bytes, lease).setValue(cache.encoding().value(value)).build());
      }
    });
    end(entries);
  }

  /** Ends this session's leases on the keys, storing nothing. */
  public <K, V> void release(Cache<K, V> cache, List<K> keys) {
    List<LeasedKey> entries = new ArrayList<>();
    for (K key : keys) {
      ByteString bytes = cache.encoding().key(key);
      Lease lease = leases.get(bytes);
      if (lease != null) {
        entries.add(leased(bytes, lease).build());
      }
    }
    end(entries);
  }

  /** Ends the leases that are left, storing nothing. */
  @Override
  public void close() {
    List<LeasedKey> entries = new ArrayList<>();
    leases.forEach((key, lease) -> entries.add(leased(key, lease).build()));
    end(entries);
  }

  /**
   * Gets the keys from the node, and records any fill leases that it grants. Returns one result for
   * each key, or an empty list if the cache is unreachable.
   */
  private List<GetResult> ask(@Nullable SharedMemoryLookup lookup, List<ByteString> keys) {
    GetRequest request =
        GetRequest.newBuilder()
            .setContext(context())
            .setLease(Scope.allowsFills() && leases.size() + keys.size() <= ClientLimits.BATCH_KEYS)
            .addAllKeys(keys)
            .build();
    GetResponse answer =
        connection.screenLeases(
            request, connection.reads().getRest(lookup, request, Caller.WAITS).join().orElse(null));
    if (answer == null || answer.getResultsCount() != keys.size()) {
      return List.of();
    }
    long answeredNanos = System.nanoTime();
    leasedToOthers = new HashSet<>();
    for (int i = 0; i < keys.size(); i++) {
      GetResult result = answer.getResults(i);
      if (result.getLease() != 0) {
        leases.put(
            keys.get(i), new Lease(result.getLease(), answeredNanos - result.getUnchangedNanos()));
        node = answer.getNode();
      } else if (result.getOutcome() == Outcome.OUTCOME_FILLING) {
        leasedToOthers.add(keys.get(i));
      }
    }
    return answer.getResultsList();
  }

  private <K, V> boolean delete(Cache<K, V> cache, List<K> keys, boolean discard) {
    DeleteRequest.Builder request =
        DeleteRequest.newBuilder().setContext(context()).setDiscard(discard);
    keys.forEach(key -> request.addKeys(cache.encoding().key(key)));
    return connection
        .attempt(CacheGrpc.getDeleteMethod(), request.build(), Caller.WAITS)
        .join()
        .isPresent();
  }

  private void end(List<LeasedKey> entries) {
    if (!entries.isEmpty()) {
      entries.forEach(entry -> leases.remove(entry.getKey()));
      FillRequest.Builder fill =
          FillRequest.newBuilder()
              .setContext(context())
              .addAllEntries(LeaseBatchTrimmer.withinLimits(entries));
      connection.attempt(CacheGrpc.getFillMethod(), fill.build(), Caller.WAITS).join();
    }
  }

  private CallContext context() {
    CallContext context = FleetConnection.context();
    return node.isEmpty() ? context : context.toBuilder().setNode(node).build();
  }

  private static LeasedKey.Builder leased(ByteString key, Lease lease) {
    return LeasedKey.newBuilder().setKey(key).setLease(lease.token());
  }

  private static boolean isHit(GetResult result) {
    return result.getOutcome() == Outcome.OUTCOME_LOCAL
        || result.getOutcome() == Outcome.OUTCOME_REMOTE;
  }
}
