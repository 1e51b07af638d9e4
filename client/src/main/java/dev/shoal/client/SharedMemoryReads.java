package dev.shoal.client;

import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.Value;
import dev.shoal.local.v1.GetRestRequest;
import dev.shoal.local.v1.SharedCall;
import dev.shoal.local.v1.SharedMemoryGrpc;
import dev.shoal.memory.CopyReader;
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
  private static final byte[] NO_PREFIX = {};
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

  /** The objects if every one is in the memory and the codec takes it, or else null. */
  <K, V> @Nullable Map<K, V> allOf(CacheEncoding<K, V> encoding, Collection<K> keys) {
    List<K> listed = List.copyOf(keys);
    SharedMemoryLookup glance =
        listed.size() > ClientLimits.BATCH_KEYS ? null : glanceAt(encoding, listed);
    if (glance == null) {
      return null;
    }
    Map<K, V> found = new LinkedHashMap<>(listed.size() * 4 / 3 + 1);
    try {
      for (int i = 0; i < listed.size(); i++) {
        byte[] data = glance.read(i);
        if (data == null) {
          return null;
        }
        found.put(listed.get(i), Objects.requireNonNull(encoding.values().decode(data)));
      }
    } catch (RuntimeException refused) {
      // The longer way meets this again, and deletes the value.
      return null;
    }
    report(glance);
    return found;
  }

  /**
   * Null while there is no memory to read. Follow it with {@link #report} if all the keys are
   * found, and otherwise with {@link #getRest}.
   */
  <K> @Nullable SharedMemoryLookup glanceAt(CacheEncoding<K, ?> encoding, List<K> keys) {
    StoreMemory memory = memory();
    if (memory == null) {
      return null;
    }
    SharedMemoryLookup glance = new SharedMemoryLookup(memory, keys.size());
    byte[] prefix = encoding.prefix().toByteArray();
    for (K key : keys) {
      glance.add(prefix, encoding.keys().encode(key));
    }
    return glance;
  }

  void report(SharedMemoryLookup glance) {
    reports.add(glance, Scope.current().requestType());
  }

  /** Asks the node for what a glance did not find, as {@link FleetConnection#attempt} does. */
  CompletableFuture<Optional<GetResponse>> getRest(
      @Nullable SharedMemoryLookup glance, GetRequest rest) {
    if (glance == null) {
      return connection.attempt(CacheGrpc.getGetMethod(), rest);
    }
    SharedCall found = glance.asCall(rest.getContext().getRequestType());
    return connection.attempt(
        SharedMemoryGrpc.getGetRestMethod(),
        GetRestRequest.newBuilder().setRest(rest).setFound(found).build());
  }

  /**
   * As {@link FleetConnection#attempt}. If only the node is away, the keys left to it are misses.
   */
  CompletableFuture<Optional<GetResponse>> get(GetRequest request) {
    StoreMemory memory = memory();
    if (memory == null) {
      return getRest(null, request);
    }
    SharedMemoryLookup glance = new SharedMemoryLookup(memory, request.getKeysCount());
    request.getKeysList().forEach(key -> glance.add(NO_PREFIX, key.toByteArray()));
    GetResponse.Builder response = GetResponse.newBuilder();
    GetRequest.Builder rest = request.toBuilder().clearKeys();
    for (int i = 0; i < request.getKeysCount(); i++) {
      byte[] data = glance.read(i);
      response.addResults(data == null ? MISS : hit(data, glance.found()));
      if (data == null) {
        rest.addKeys(request.getKeys(i));
      }
    }
    if (rest.getKeysCount() == 0) {
      reports.add(glance, request.getContext().getRequestType());
      return CompletableFuture.completedFuture(Optional.of(response.build()));
    }
    return getRest(glance, rest.build())
        .thenApply(
            answer -> Optional.of(answer.map(it -> merge(response, it)).orElse(response).build()));
  }

  /** Sends the last report. Later reads go to the connection. */
  void close() {
    enabled = false;
    reports.send();
  }

  private @Nullable StoreMemory memory() {
    return enabled ? store.current() : null;
  }

  private static GetResult hit(byte[] data, CopyReader copy) {
    Value.Builder value = Value.newBuilder().setData(UnsafeByteOperations.unsafeWrap(data));
    return GetResult.newBuilder()
        .setOutcome(Outcome.OUTCOME_LOCAL)
        .setValue(value.setFlags(copy.flags()).setExpiresAt(copy.expiresAt()))
        .setVersion(copy.version())
        .build();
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
