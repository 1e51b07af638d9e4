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
 * The state of one read-through, which goes in rounds: ask, load what is missing, fill. Keys that
 * another caller is loading are left for the next round. No lease is held between rounds, so two
 * callers never wait for each other.
 */
final class ReadThroughState<K, V> {
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());
  private static final Duration FIRST_PAUSE = Duration.ofMillis(2);
  private static final Duration LONGEST_PAUSE = Duration.ofMillis(64);

  private record Wanted<K>(K key, ByteString bytes) {}

  private record Lease<K>(Wanted<K> wanted, long token) {}

  private final CacheEncoding<K, V> encoding;
  private final boolean leased;
  private final Map<K, @Nullable V> found = new LinkedHashMap<>();
  private final List<Lease<K>> leases = new ArrayList<>();
  private final List<ByteString> unreadable = new ArrayList<>();
  private List<Wanted<K>> pending = new ArrayList<>();
  private List<K> loading = List.of();
  private CallContext context;
  private Duration patience;
  private Duration pause = FIRST_PAUSE;

  ReadThroughState(
      CacheEncoding<K, V> encoding,
      Collection<K> keys,
      CallContext context,
      boolean leased,
      Duration patience) {
    this.encoding = encoding;
    this.context = context;
    this.leased = leased;
    this.patience = patience;
    keys.forEach(key -> found.put(key, null));
    ClientLimits.check("a batch", found.size(), ClientLimits.BATCH_KEYS, "keys");
    found.keySet().forEach(key -> pending.add(new Wanted<>(key, encoding.key(key))));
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
    List<Wanted<K>> asked = pending;
    pending = new ArrayList<>();
    if (answer == null || answer.getResultsCount() != asked.size()) {
      loading = asked.stream().map(Wanted::key).toList();
      return loading;
    }
    context = context.toBuilder().setNode(answer.getNode()).build();
    List<K> missing = new ArrayList<>();
    for (int i = 0; i < asked.size(); i++) {
      if (!settle(asked.get(i), answer.getResults(i))) {
        missing.add(asked.get(i).key());
      }
    }
    loading = List.copyOf(missing);
    return loading;
  }

  void onLoaded(Map<K, V> loaded) {
    loading.forEach(key -> found.put(key, loaded.get(key)));
  }

  /** Ends this round's leases, with the values that were loaded. Null if there are no leases. */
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
        .addAllEntries(BatchSplitter.fitting(entries))
        .build();
  }

  /** Ends any leases that a failure has left, storing nothing. */
  @Nullable FillRequest release() {
    leases.forEach(lease -> found.remove(lease.wanted().key()));
    return fill();
  }

  /** How long to wait before the next round. Once patience is spent, that round is the last. */
  Duration nextPause() {
    Duration next = pause;
    pause = pause.compareTo(LONGEST_PAUSE) < 0 ? pause.multipliedBy(2) : pause;
    patience = patience.minus(next);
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

  /** Returns false if the key must be loaded now. */
  private boolean settle(Wanted<K> wanted, GetResult result) {
    Outcome outcome = result.getOutcome();
    if (outcome == Outcome.OUTCOME_LOCAL || outcome == Outcome.OUTCOME_REMOTE) {
      return decode(wanted, result);
    }
    if (outcome == Outcome.OUTCOME_FILLING && !patience.isNegative()) {
      pending.add(wanted);
      return true;
    }
    if (result.getLease() != 0) {
      leases.add(new Lease<>(wanted, result.getLease()));
    }
    return false;
  }

  private boolean decode(Wanted<K> wanted, GetResult result) {
    try {
      found.put(wanted.key(), Objects.requireNonNull(encoding.decode(result.getValue())));
      return true;
    } catch (RuntimeException refused) {
      LOG.log(DEBUG, "The codec of cache " + encoding.name() + " refused a value", refused);
      unreadable.add(wanted.bytes());
      return false;
    }
  }
}
