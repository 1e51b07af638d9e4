package dev.shoal.client;

import static java.lang.System.Logger.Level.DEBUG;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.Outcome;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The state of one read-through, which goes in rounds: ask the cache, load what is missing, and
 * fill the cache. Keys that another caller is loading are left for the next round. No fill lease is
 * held between rounds, so two callers cannot deadlock, each waiting for a key that the other has
 * leased.
 */
final class ReadThroughState<K, V> {
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());
  private static final Duration MIN_BACKOFF = Duration.ofMillis(2);
  private static final Duration MAX_BACKOFF = Duration.ofMillis(64);

  private record EncodedKey<K>(K key, ByteString bytes) {}

  private record Lease<K>(EncodedKey<K> wanted, long token) {}

  private final CacheEncoding<K, V> encoding;
  private final boolean leased;
  private final Map<K, @Nullable V> found = new LinkedHashMap<>();
  private final List<Lease<K>> leases = new ArrayList<>();
  private final List<ByteString> unreadable = new ArrayList<>();
  private List<EncodedKey<K>> pending = new ArrayList<>();
  private List<K> loading = List.of();
  private @Nullable Map<K, GetResult> hits;
  private CallContext context;
  private Duration fillWaitLeft;
  private Duration pause = MIN_BACKOFF;

  ReadThroughState(
      CacheEncoding<K, V> encoding,
      Collection<K> keys,
      CallContext context,
      boolean leased,
      Duration fillWaitLeft) {
    this.encoding = encoding;
    this.context = context;
    this.leased = leased;
    this.fillWaitLeft = fillWaitLeft;
    keys.forEach(key -> found.put(key, null));
    ClientLimits.check("a batch", found.size(), ClientLimits.BATCH_KEYS, "keys");
    found.keySet().forEach(key -> pending.add(new EncodedKey<>(key, encoding.key(key))));
  }

  /** Keeps the cache's answer for each hit, so that it can be checked against the loader. */
  void keepHits() {
    hits = new LinkedHashMap<>();
  }

  /** The hits so far, if {@link #keepHits} was called. */
  Map<K, GetResult> hits() {
    return hits == null ? Map.of() : hits;
  }

  CacheEncoding<K, V> encoding() {
    return encoding;
  }

  boolean isDone() {
    return pending.isEmpty();
  }

  GetRequest request() {
    GetRequest.Builder request = GetRequest.newBuilder().setContext(context).setLease(leased);
    pending.forEach(wanted -> request.addKeys(wanted.bytes()));
    return request.build();
  }

  /** Takes the cache's answer, or null for none, and returns the keys to load now. */
  List<K> onAnswer(@Nullable GetResponse answer) {
    List<EncodedKey<K>> asked = pending;
    pending = new ArrayList<>();
    if (answer == null || answer.getResultsCount() != asked.size()) {
      loading = asked.stream().map(EncodedKey::key).toList();
      return loading;
    }
    context = context.toBuilder().setNode(answer.getNode()).build();
    List<K> missing = new ArrayList<>();
    for (int i = 0; i < asked.size(); i++) {
      if (!onResult(asked.get(i), answer.getResults(i))) {
        missing.add(asked.get(i).key());
      }
    }
    loading = List.copyOf(missing);
    return loading;
  }

  void onLoaded(Map<K, V> loaded) {
    loading.forEach(key -> found.put(key, loaded.get(key)));
  }

  /**
   * Returns the request that ends this round's leases and stores the values that were loaded, or
   * null if there are no leases.
   */
  @Nullable FillRequest fill() {
    if (leases.isEmpty()) {
      return null;
    }
    List<LeasedKey> entries = new ArrayList<>();
    for (Lease<K> lease : leases) {
      LeasedKey.Builder entry =
          LeasedKey.newBuilder().setKey(lease.wanted().bytes()).setLease(lease.token());
      V value = found.get(lease.wanted().key());
      entries.add((value == null ? entry : entry.setValue(encoding.value(value))).build());
    }
    leases.clear();
    return FillRequest.newBuilder()
        .setContext(context)
        .addAllEntries(LeaseBatchTrimmer.withinLimits(entries))
        .build();
  }

  /**
   * Returns the request that ends, with nothing stored, any leases that a failed load or fill has
   * left, or null if there are none.
   */
  @Nullable FillRequest release() {
    leases.forEach(lease -> found.remove(lease.wanted().key()));
    return fill();
  }

  /**
   * Returns how long to wait before the next round, with exponential back-off. Once the waits add
   * up to more than the client's {@code fillWait}, the next round loads all that is missing.
   */
  Duration nextPause() {
    Duration next = pause;
    pause = pause.compareTo(MAX_BACKOFF) < 0 ? pause.multipliedBy(2) : pause;
    fillWaitLeft = fillWaitLeft.minus(next);
    return next;
  }

  /** The keys whose cached values the codec refused. */
  List<ByteString> unreadable() {
    return unreadable;
  }

  Map<K, V> result() {
    Map<K, V> result = new LinkedHashMap<>();
    found.forEach((key, value) -> {
      if (value != null) {
        result.put(key, value);
      }
    });
    return result;
  }

  /**
   * Handles the cache's answer for one key. Returns true for a usable hit or a key that is left for
   * the next round, and false if the key must be loaded now.
   */
  private boolean onResult(EncodedKey<K> wanted, GetResult result) {
    Outcome outcome = result.getOutcome();
    if (outcome == Outcome.OUTCOME_LOCAL || outcome == Outcome.OUTCOME_REMOTE) {
      return decode(wanted, result);
    }
    if (outcome == Outcome.OUTCOME_FILLING && !fillWaitLeft.isNegative()) {
      pending.add(wanted);
      return true;
    }
    if (result.getLease() != 0) {
      leases.add(new Lease<>(wanted, result.getLease()));
    }
    return false;
  }

  private boolean decode(EncodedKey<K> wanted, GetResult result) {
    try {
      found.put(wanted.key(), Objects.requireNonNull(encoding.decode(result.getValue())));
      if (hits != null) {
        hits.put(wanted.key(), result);
      }
      return true;
    } catch (RuntimeException refused) {
      LOG.log(DEBUG, "The codec of cache " + encoding.name() + " refused a value", refused);
      unreadable.add(wanted.bytes());
      return false;
    }
  }
}
