package dev.shoal.bench.upgrade.application;

import static java.util.Objects.requireNonNull;

import dev.shoal.bench.upgrade.application.TrafficCounts.Counter;
import dev.shoal.client.Cache;
import dev.shoal.client.Codec;
import dev.shoal.client.ReadSession;
import dev.shoal.client.Shoal;
import dev.shoal.client.WriteSession;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;

/** Makes random calls through one client, and checks and counts each outcome. For one thread. */
final class CheckedOperations {
  private static final int PAIRS = 32;
  private static final int PROBE_KEYS = 64;

  private final Shoal shoal;
  private final SourceOfTruth truth;
  private final LiveCounters counters;
  private final boolean snapshotMode;
  private final Cache<Long, byte[]> rows;
  private final Cache<Long, Long> pairs;
  private final Cache<Long, Long> probes;
  private final SplittableRandom random = new SplittableRandom();
  private final long firstProbeKey = random.nextLong(Long.MAX_VALUE - PROBE_KEYS);

  /**
   * @param snapshotMode whether the fleet is in Snapshot mode, and so has transactions
   */
  CheckedOperations(Shoal shoal, SourceOfTruth truth, LiveCounters counters, boolean snapshotMode) {
    this.shoal = shoal;
    this.truth = truth;
    this.counters = counters;
    this.snapshotMode = snapshotMode;
    rows = shoal.cache("row", Codec.longs(), Codec.bytes());
    pairs = shoal.cache("pair", Codec.longs(), Codec.longs());
    probes = shoal.cache("probe", Codec.longs(), Codec.longs());
  }

  void runOne() {
    int percentile = random.nextInt(100);
    long key = random.nextInt(SourceOfTruth.ROWS);
    try {
      if (percentile < 5) {
        write(key);
      } else if (percentile < 10) {
        probe();
      } else if (percentile < 15 && snapshotMode) {
        transact();
      } else {
        readAndConfirmFill(key);
      }
    } catch (RuntimeException failure) {
      record(Counter.FAILED, failure.toString());
    }
  }

  private void readAndConfirmFill(long key) {
    boolean hit = read(key);
    if (!hit && read(key)) {
      counters.increment(Counter.FILLS);
    }
  }

  /** Reads through the cache, and returns whether it was a hit. */
  private boolean read(long key) {
    long versionBefore = truth.version(key);
    AtomicBoolean loaded = new AtomicBoolean();
    byte[] value =
        rows.get(
            key,
            _ -> {
              loaded.set(true);
              return truth.load(key);
            });
    counters.increment(loaded.get() ? Counter.LOADS : Counter.HITS);
    if (!truth.isFresh(key, requireNonNull(value), versionBefore)) {
      record(Counter.STALE, "row " + key + " was at version " + versionBefore + " before the read");
    }
    return !loaded.get();
  }

  /** Half of the writes store the new value in the cache, and half only invalidate the old one. */
  private void write(long key) {
    if (!truth.tryLock(key)) {
      return;
    }
    try {
      WriteSession session =
          random.nextBoolean()
              ? shoal.write().put(rows, key, SourceOfTruth.valueOf(key, truth.version(key) + 1))
              : shoal.write().invalidate(rows, key);
      session.commit(() -> truth.commit(key));
      counters.increment(Counter.WRITES);
    } finally {
      truth.unlock(key);
    }
  }

  /**
   * Makes two reads whose failure can be seen, since an ordinary read hides a failure by calling
   * the loader. Both are of a key that no other thread uses and that is never stored.
   *
   * <p>A compare-and-set of an absent key makes only a read, and throws if that fails. A look-up of
   * the key must be granted a fill lease, unless it failed or the node could not ask the key's
   * home.
   */
  private void probe() {
    long key = firstProbeKey + random.nextInt(PROBE_KEYS);
    if (probes.compareAndSet(key, 0L, null)) {
      record(Counter.STALE, "an unused key had a value");
    }
    try (ReadSession session = shoal.read()) {
      session.lookUp(probes, List.of(key));
      if (!session.holds(probes, key)) {
        record(Counter.UNLEASED_MISSES, "a read of an unused key got no fill lease");
      }
    }
  }

  /**
   * Reads a pair of keys and overwrites both with one number. Either key may have been lost with
   * its slot, but two that are present must be equal.
   */
  private void transact() {
    long first = 2L * random.nextInt(PAIRS);
    long number = random.nextLong(Long.MAX_VALUE);
    shoal.transact(transaction -> {
      Map<Long, Long> pair = transaction.getAll(pairs, List.of(first, first + 1));
      if (Set.copyOf(pair.values()).size() > 1) {
        record(Counter.STALE, "a transaction read the unequal pair " + pair);
      }
      transaction.put(pairs, first, number);
      transaction.put(pairs, first + 1, number);
      return pair;
    });
    counters.increment(Counter.TRANSACTIONS);
  }

  private void record(Counter problem, String detail) {
    counters.increment(problem);
    System.getLogger(CheckedOperations.class.getName())
        .log(System.Logger.Level.ERROR, problem + ": " + detail);
  }
}
