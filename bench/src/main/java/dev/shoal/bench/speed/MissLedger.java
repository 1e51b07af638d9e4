package dev.shoal.bench.speed;

import java.time.Duration;
import java.util.Arrays;

/**
 * Tells the misses that a load's own deletes and expiry explain from those of a server that lost
 * keys. Calls on one key overlap, so a miss is undue only if no order of the calls explains it.
 * Times are from {@link System#nanoTime}.
 */
final class MissLedger {
  /** Servers keep time in whole seconds, so a value may expire this much early. */
  private static final long EXPIRY_SLACK_NANOS = Duration.ofSeconds(2).toNanos();

  private final long lifetimeNanos;
  private final long[] setSentAtNanos;
  private final long[] setAnsweredAtNanos;
  private final long[] deletedAtNanos;
  private final int[] deletesInFlight;
  private long reads;
  private long misses;
  private long undue;

  /** Every key is taken to have been stored at {@code nowNanos}. */
  MissLedger(int keys, int expirySeconds, long nowNanos) {
    lifetimeNanos =
        expirySeconds == 0
            ? Long.MAX_VALUE
            : Duration.ofSeconds(expirySeconds).toNanos() - EXPIRY_SLACK_NANOS;
    setSentAtNanos = new long[keys];
    Arrays.fill(setSentAtNanos, nowNanos);
    setAnsweredAtNanos = setSentAtNanos.clone();
    deletedAtNanos = new long[keys];
    Arrays.fill(deletedAtNanos, nowNanos - 1);
    deletesInFlight = new int[keys];
  }

  static MissLedger of(ZipfWorkload workload) {
    return new MissLedger(workload.keys(), workload.mix().expirySeconds(), System.nanoTime());
  }

  void stored(int key, long sentAtNanos, long nowNanos) {
    setSentAtNanos[key] = sentAtNanos;
    setAnsweredAtNanos[key] = nowNanos;
  }

  void beginDelete(int key) {
    deletesInFlight[key]++;
  }

  void endDelete(int key, long nowNanos) {
    deletesInFlight[key]--;
    deletedAtNanos[key] = nowNanos;
  }

  /** Enters a get. Nothing excuses a miss in a get of several keys. */
  void read(int firstKey, int keys, int missedKeys, long sentAtNanos, long nowNanos) {
    reads += keys;
    misses += missedKeys;
    if (missedKeys > 0 && (keys > 1 || mustHit(firstKey, sentAtNanos, nowNanos))) {
      undue += missedKeys;
    }
  }

  MissCounts counts() {
    return new MissCounts(reads, misses, undue);
  }

  private boolean mustHit(int key, long sentAtNanos, long nowNanos) {
    return deletesInFlight[key] == 0
        && setSentAtNanos[key] - deletedAtNanos[key] > 0
        && sentAtNanos - setAnsweredAtNanos[key] >= 0
        && nowNanos - setSentAtNanos[key] < lifetimeNanos;
  }
}
