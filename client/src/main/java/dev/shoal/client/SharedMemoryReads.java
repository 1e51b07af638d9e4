package dev.shoal.client;

import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.client.CallTransport.Caller;
import dev.shoal.local.v1.GetRestRequest;
import dev.shoal.local.v1.SharedCall;
import dev.shoal.local.v1.SharedMemoryGrpc;
import dev.shoal.memory.StoreMemory;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Reads what it can from the memory of the node in this pod, by the rules that the node itself
 * reads by, and asks the node for the rest.
 */
final class SharedMemoryReads {
  private static final GetResult MISS =
      GetResult.newBuilder().setOutcome(Outcome.OUTCOME_MISS).build();

  private final FleetConnection connection;
  private final MappedStore store;
  private final SharedMemoryReadReporter reports;
  private volatile boolean enabled;

  SharedMemoryReads(FleetConnection connection, boolean enabled) {
    this.connection = connection;
    this.enabled = enabled;
    store = new MappedStore(connection);
    reports = new SharedMemoryReadReporter(connection);
  }

  /**
   * The fast path of a read. Returns the objects if every one is in shared memory and can be
   * decoded, and otherwise null.
   */
  <K, V> @Nullable Map<K, V> allOf(CacheEncoding<K, V> encoding, Collection<K> keys) {
    List<K> listed = List.copyOf(keys);
    SharedMemoryLookup lookup =
        listed.size() > ClientLimits.BATCH_KEYS ? null : startLookup(encoding, listed);
    if (lookup == null) {
      return null;
    }
    Map<K, V> found = new LinkedHashMap<>(listed.size() * 4 / 3 + 1);
    try {
      for (int i = 0; i < listed.size(); i++) {
        byte[] data = lookup.read(i);
        if (data == null) {
          return null;
        }
        found.put(listed.get(i), Objects.requireNonNull(encoding.values().decode(data)));
      }
    } catch (RuntimeException refused) {
      // The caller falls back on a full read-through, which meets the same value and deletes it.
      return null;
    }
    report(lookup);
    return found;
  }

  /**
   * Prepares a lookup of the keys, or returns null if no shared memory is mapped. After reading,
   * call {@link #report} if all the keys were found, and otherwise {@link #getRest}.
   */
  <K> @Nullable SharedMemoryLookup startLookup(CacheEncoding<K, ?> encoding, List<K> keys) {
    StoreMemory memory = memory();
    if (memory == null) {
      return null;
    }
    SharedMemoryLookup lookup = new SharedMemoryLookup(memory, keys.size());
    byte[] prefix = encoding.prefix().toByteArray();
    for (K key : keys) {
      lookup.add(prefix, encoding.keys().encode(key));
    }
    return lookup;
  }

  void report(SharedMemoryLookup lookup) {
    report(lookup, Scope.currentRequestType());
  }

  void report(SharedMemoryLookup lookup, String requestType) {
    reports.add(lookup, requestType);
  }

  /** Returns the memory of a node in Snapshot mode, or null if none is mapped. */
  @Nullable StoreMemory versionedMemory() {
    return enabled && connection.usesOwnNode() ? store.current(/* versioned= */ true) : null;
  }

  /**
   * Asks the node for the keys that {@code lookup} did not find, and reports those that it did. It
   * fails as {@link FleetConnection#attempt} does.
   */
  CompletableFuture<Optional<GetResponse>> getRest(
      @Nullable SharedMemoryLookup lookup, GetRequest rest, Caller caller) {
    if (!connection.mayHit()) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    if (lookup == null || !connection.usesOwnNode()) {
      return connection.attempt(CacheGrpc.getGetMethod(), rest, caller);
    }
    SharedCall found = lookup.asCall(rest.getContext().getRequestType());
    return connection.attempt(
        SharedMemoryGrpc.getGetRestMethod(),
        GetRestRequest.newBuilder().setRest(rest).setFound(found).build(),
        caller);
  }

  /**
   * Answers a Get from shared memory, and asks the node for the keys that are not there. If the
   * node does not answer, those keys are misses. The result is empty only if there is no shared
   * memory either.
   */
  CompletableFuture<Optional<GetResponse>> get(GetRequest request, Caller caller) {
    StoreMemory memory = memory();
    if (memory == null) {
      return getRest(null, request, caller);
    }
    SharedMemoryLookup lookup = SharedMemoryLookup.of(memory, request.getKeysList());
    GetResponse.Builder response = GetResponse.newBuilder();
    GetRequest.Builder rest = request.toBuilder().clearKeys();
    for (int i = 0; i < request.getKeysCount(); i++) {
      byte[] data = lookup.read(i);
      response.addResults(data == null ? MISS : lookup.hit(data, 0));
      if (data == null) {
        rest.addKeys(request.getKeys(i));
      }
    }
    if (rest.getKeysCount() == 0) {
      report(lookup, request.getContext().getRequestType());
      return CompletableFuture.completedFuture(Optional.of(response.build()));
    }
    return getRest(lookup, rest.build(), caller)
        .thenApply(
            answer -> Optional.of(answer.map(it -> merge(response, it)).orElse(response).build()));
  }

  /** Sends the last report, and stops reading from shared memory. */
  void close() {
    enabled = false;
    reports.send();
  }

  private @Nullable StoreMemory memory() {
    return enabled && connection.mayHit() ? store.current(/* versioned= */ false) : null;
  }

  private static GetResponse.Builder merge(GetResponse.Builder response, GetResponse rest) {
    int next = 0;
    for (int i = 0; i < response.getResultsCount() && next < rest.getResultsCount(); i++) {
      if (!response.getResults(i).hasValue()) {
        response.setResults(i, rest.getResults(next++));
      }
    }
    return response.setNode(rest.getNode());
  }
}
