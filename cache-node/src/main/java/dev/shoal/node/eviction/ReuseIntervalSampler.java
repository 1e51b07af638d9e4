package dev.shoal.node.eviction;

import dev.shoal.node.store.EvictionScorer;
import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.longs.Long2IntMap;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;

/**
 * Measures reuse intervals for a sample of the keys, and learns the {@link HitDensityTable} from
 * them. A sampled key is followed even after its copy has been evicted, so the policy's own
 * evictions do not bias what it learns. Any thread may use it.
 */
final class ReuseIntervalSampler {
  /** The sampling rate is chosen so that about this many of the node's copies are followed. */
  private static final int SAMPLED_COPIES = 1024;

  private static final int MAX_KEYS = 32 * SAMPLED_COPIES;
  private static final int TICKS_PER_UPDATE = EvictionClock.TICKS_PER_TURNOVER / 8;

  /** The statistics are multiplied by this at each update, which halves them in three turnovers. */
  private static final float DECAY = 0.97f;

  private static final int CATEGORY_SHIFT = EvictionScorer.HEAT_BITS;
  private static final int ABSENT = -1;

  /**
   * The open intervals, by key hash. A value has the key's category in its high bits, and in its
   * low bits the heat from the read that began the interval.
   */
  private final Long2IntOpenHashMap openIntervals = new Long2IntOpenHashMap();

  private final ReuseIntervalHistogram ended = new ReuseIntervalHistogram();
  private final ReuseIntervalHistogram all = new ReuseIntervalHistogram();
  private volatile HitDensityTable hitDensities = new HitDensityTable(all);
  private volatile int samplingMask;
  private int lastUpdate;

  ReuseIntervalSampler() {
    openIntervals.defaultReturnValue(ABSENT);
  }

  void fit(long items) {
    samplingMask =
        (int) Math.min(1 << 30, Long.highestOneBit(Math.max(1, items / SAMPLED_COPIES))) - 1;
  }

  HitDensityTable hitDensities() {
    return hitDensities;
  }

  boolean follows(long keyHash) {
    return ((int) (WireHashes.mix(keyHash) >>> Byte.SIZE) & samplingMask) == 0;
  }

  /** Records a read, which ends the key's open interval, if any, and begins a new one. */
  synchronized void read(long keyHash, LocalPlacementStatus placement, int heat, int now) {
    int interval = packInterval(placement, heat);
    if (openIntervals.size() < MAX_KEYS || openIntervals.containsKey(keyHash)) {
      end(openIntervals.put(keyHash, interval), now, true);
    }
    if (Math.abs(now - lastUpdate) >= TICKS_PER_UPDATE) {
      learn(now);
    }
  }

  /**
   * Ends the key's interval without a read. A copy that has been invalidated cannot serve the next
   * read, however long it is kept.
   */
  synchronized void invalidated(long keyHash, int now) {
    end(openIntervals.remove(keyHash), now, false);
  }

  /** Moves the key's open interval, which has only just begun, to another category. */
  synchronized void reclassify(long keyHash, LocalPlacementStatus placement, int heat) {
    openIntervals.replace(keyHash, packInterval(placement, heat));
  }

  private static int packInterval(LocalPlacementStatus placement, int heat) {
    return ReuseIntervalHistogram.categoryOf(placement, heat) << CATEGORY_SHIFT | heat;
  }

  private void end(int interval, int now, boolean read) {
    if (interval != ABSENT) {
      ended.add(interval >>> CATEGORY_SHIFT, CopyHeat.age(interval, now), read);
    }
  }

  private void learn(int now) {
    lastUpdate = now;
    all.takeFrom(ended, DECAY);
    for (var intervals = openIntervals.long2IntEntrySet().fastIterator(); intervals.hasNext(); ) {
      Long2IntMap.Entry entry = intervals.next();
      int interval = entry.getIntValue();
      int age = CopyHeat.age(interval, now);
      all.add(interval >>> CATEGORY_SHIFT, age, false);
      if (age >= AgeBands.HORIZON_TICKS || !follows(entry.getLongKey())) {
        end(interval, now, false);
        intervals.remove();
      }
    }
    hitDensities = new HitDensityTable(all);
  }
}
