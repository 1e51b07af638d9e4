package dev.shoal.cli.simulate;

import dev.shoal.node.eviction.HitDensityPolicy;
import dev.shoal.node.store.EvictionScorer;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.BitSet;
import java.util.SplittableRandom;

/**
 * A node's store without the values. Like the real one, it evicts the copy with the lowest penalty
 * in a random sample. All that an eviction needs to know of a copy lies side by side, because a
 * large simulation spends most of its time waiting for memory.
 */
final class ModelStore {
  private static final int EVICTION_SAMPLE = 16;
  private static final int ABSENT = -1;
  private static final int HEAT_MASK = (1 << EvictionScorer.HEAT_BITS) - 1;
  private static final long PRIMARY = 1L << EvictionScorer.HEAT_BITS;

  private final HitDensityPolicy policy;
  private final SplittableRandom random = new SplittableRandom(0);
  private final Int2IntOpenHashMap cellOfKey = new Int2IntOpenHashMap();

  /** Two numbers for each copy: its key's hash, and then its key, its primary flag and its heat. */
  private final LongArrayList cells = new LongArrayList();

  private final long[] sample = new long[2 * EVICTION_SAMPLE];

  ModelStore(HitDensityPolicy policy) {
    this.policy = policy;
    cellOfKey.defaultReturnValue(ABSENT);
  }

  int size() {
    return cellOfKey.size();
  }

  boolean holds(int key) {
    return cellOfKey.containsKey(key);
  }

  /** Returns whether the store holds the key, and if it does tells the policy of the read. */
  boolean read(int key) {
    int cell = cellOfKey.get(key);
    if (cell != ABSENT) {
      setHeat(cell, policy.heatAfterRead(cells.getLong(cell), heatAt(cell)));
    }
    return cell != ABSENT;
  }

  void add(int key, long hash) {
    cellOfKey.put(key, cells.size());
    cells.add(hash);
    cells.add((long) key << Integer.SIZE | policy.heatOnArrival(hash));
  }

  void markTransient(int key) {
    int cell = cellOfKey.get(key);
    setHeat(cell, policy.heatAsTransient(cells.getLong(cell), heatAt(cell)));
  }

  void setPrimary(int key, boolean primary) {
    int cell = cellOfKey.get(key);
    long state = cells.getLong(cell + 1);
    cells.set(cell + 1, primary ? state | PRIMARY : state & ~PRIMARY);
  }

  void remove(int key, boolean evicted) {
    int cell = cellOfKey.remove(key);
    policy.departed(cells.getLong(cell), heatAt(cell), evicted);
    long lastState = cells.popLong();
    long lastHash = cells.popLong();
    if (cell < cells.size()) {
      cells.set(cell, lastHash);
      cells.set(cell + 1, lastState);
      cellOfKey.put(keyOf(lastState), cell);
    }
  }

  /** Returns the key to evict. */
  int cheapest() {
    // The sample is loaded in a loop of its own, so that its cache misses overlap.
    for (int i = 0; i < sample.length; i += 2) {
      int cell = 2 * random.nextInt(size());
      sample[i] = cells.getLong(cell);
      sample[i + 1] = cells.getLong(cell + 1);
    }
    int cheapest = 0;
    int least = Integer.MAX_VALUE;
    for (int i = 0; i < sample.length; i += 2) {
      long state = sample[i + 1];
      int penalty = policy.penalty(sample[i], (int) state & HEAT_MASK, (state & PRIMARY) != 0);
      if (penalty <= least) {
        least = penalty;
        cheapest = keyOf(state);
      }
    }
    return cheapest;
  }

  /** Answers the analyzer's probe: a bit for each of the hashes, set if the store holds its key. */
  BitSet probe(long[] keyHashes) {
    LongOpenHashSet held = new LongOpenHashSet(size());
    for (int cell = 0; cell < cells.size(); cell += 2) {
      held.add(cells.getLong(cell));
    }
    BitSet answer = new BitSet();
    for (int key = 0; key < keyHashes.length; key++) {
      answer.set(key, held.contains(keyHashes[key]));
    }
    return answer;
  }

  private int heatAt(int cell) {
    return (int) cells.getLong(cell + 1) & HEAT_MASK;
  }

  private void setHeat(int cell, int heat) {
    cells.set(cell + 1, (cells.getLong(cell + 1) & ~(long) HEAT_MASK) | heat);
  }

  private static int keyOf(long state) {
    return (int) (state >>> Integer.SIZE);
  }
}
