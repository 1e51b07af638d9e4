package dev.shoal.client;

import static java.lang.System.Logger.Level.WARNING;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Value;
import dev.shoal.client.CallTransport.Caller;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/**
 * Compares a sample of hits with what their loaders return.
 *
 * <p>A difference alone proves nothing, as a write may have committed between the hit and the load.
 * But that write would have removed the copy, and no version is ever used twice. So a hit counts as
 * stale only if the cache still serves the same version some seconds after the load.
 */
final class HitChecker {
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());

  /** In Eventual mode a copy may be served for 3 seconds after a write. */
  private static final long CONFIRMATION_DELAY_NANOS = TimeUnit.MILLISECONDS.toNanos(3500);

  private final FleetConnection connection;
  private final double share;
  private final Map<String, HitCheckCounts> counts = new ConcurrentHashMap<>();

  HitChecker(FleetConnection connection, double share) {
    this.connection = connection;
    this.share = share;
  }

  /**
   * Whether to check the hits of the read that this thread begins. Where a loader may see an old
   * snapshot, nothing is checked.
   */
  boolean picksRead() {
    return share > 0 && ThreadLocalRandom.current().nextDouble() < share && Scope.allowsFills();
  }

  Map<String, HitCheckCounts> counts() {
    return Map.copyOf(counts);
  }

  /** Compares a read's hits with objects that were loaded after them. */
  <K, V> void compare(CacheEncoding<K, V> encoding, Map<K, GetResult> hits, Map<K, V> loaded) {
    count(encoding.name(), new HitCheckCounts(hits.size(), 0));
    hits.forEach((key, hit) -> {
      V current = loaded.get(key);
      if (current == null || !isSame(encoding, hit.getValue(), current)) {
        ByteString bytes = encoding.key(key);
        long version = hit.getVersion();
        ClientTimer.after(CONFIRMATION_DELAY_NANOS, () -> confirm(encoding.name(), bytes, version));
      }
    });
  }

  private static <V> boolean isSame(CacheEncoding<?, V> encoding, Value cached, V current) {
    Value encoded = encoding.value(current);
    return encoded.getData().equals(cached.getData())
        || encoding.decode(encoded).equals(encoding.decode(cached));
  }

  private void confirm(String cache, ByteString key, long version) {
    connection
        .reads()
        .getRest(null, GetRequest.newBuilder().addKeys(key).build(), Caller.GOES_ON)
        .thenAccept(answer -> {
          if (answer.filter(it -> it.getResults(0).getVersion() == version).isPresent()) {
            onStale(cache, key);
          }
        });
  }

  private void onStale(String cache, ByteString key) {
    // Only the first is logged, and without its key, which may be a secret.
    if (count(cache, new HitCheckCounts(0, 1)).stale() == 1) {
      LOG.log(
          WARNING,
          "An object in the cache "
              + cache
              + " differs from what its loader returns. Look for SQL that changes it outside a write"
              + " session");
    }
    connection.attempt(
        CacheGrpc.getDeleteMethod(),
        DeleteRequest.newBuilder().addKeys(key).build(),
        Caller.GOES_ON);
  }

  private HitCheckCounts count(String cache, HitCheckCounts more) {
    return counts.merge(
        cache,
        more,
        (a, b) -> new HitCheckCounts(a.checked() + b.checked(), a.stale() + b.stale()));
  }
}
