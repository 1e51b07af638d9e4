package dev.shoal.node.eviction;

import dev.shoal.node.store.EvictionPolicy;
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
  private static final int COPIES = 1024;

  private static final int MOST_KEYS = 32 * COPIES;
  private static final int TICKS_PER_LESSON = EvictionClock.TICKS / 8;

  /** The statistics are multiplied by this at each update, which halves them in three turnovers. */
  private static final float KEPT = 0.97f;

  private static final int KIND_SHIFT = EvictionPolicy.HEAT_BITS;
  private static final int ABSENT = -1;

  /**
   * The open intervals, by key hash. A value has the key's category in its high bits, and in its
   * low bits the heat from the read that began the interval.
   */
  private final Long2IntOpenHashMap waiting = new Long2IntOpenHashMap();

  private final ReuseIntervalHistogram ended = new ReuseIntervalHistogram();
  private final ReuseIntervalHistogram all = new ReuseIntervalHistogram();
  private volatile HitDensityTable outlook = new HitDensityTable(all);
  private volatile int leftOutBits;
  private int lastLesson;

  ReuseIntervalSampler() {
    waiting.defaultReturnValue(ABSENT);
  }

  void fit(long items) {
    leftOutBits = (int) Math.min(1 << 30, Long.highestOneBit(Math.max(1, items / COPIES))) - 1;
  }

  HitDensityTable outlook() {
    return outlook;
  }

  boolean follows(long keyHash) {
    return ((int) (WireHashes.mix(keyHash) >>> Byte.SIZE) & leftOutBits) == 0;
  }

  /** Records a read, which ends the key's open interval, if any, and begins a new one. */
  synchronized void read(long keyHash, PlannedPlacement verdict, int heat, int now) {
    int wait = ReuseIntervalHistogram.kindOf(verdict, heat) << KIND_SHIFT | heat;
    if (waiting.size() < MOST_KEYS || waiting.containsKey(keyHash)) {
      end(waiting.put(keyHash, wait), now, true);
    }
    if (Math.abs(now - lastLesson) >= TICKS_PER_LESSON) {
      learn(now);
    }
  }

  /**
   * Ends the key's interval without a read. A copy that has been invalidated cannot serve the next
   * read, however long it is kept.
   */
  synchronized void invalidated(long keyHash, int now) {
    end(waiting.remove(keyHash), now, false);
  }

  private void end(int wait, int now, boolean read) {
    if (wait != ABSENT) {
      ended.add(wait >>> KIND_SHIFT, CopyHeat.age(wait, now), read);
    }
  }

  private void learn(int now) {
    lastLesson = now;
    all.takeFrom(ended, KEPT);
    for (var waits = waiting.long2IntEntrySet().fastIterator(); waits.hasNext(); ) {
      Long2IntMap.Entry entry = waits.next();
      int wait = entry.getIntValue();
      int age = CopyHeat.age(wait, now);
      all.add(wait >>> KIND_SHIFT, age, false);
      if (age >= AgeBands.HORIZON || !follows(entry.getLongKey())) {
        end(wait, now, false);
        waits.remove();
      }
    }
    outlook = new HitDensityTable(all);
  }
}
