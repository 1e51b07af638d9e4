package dev.shoal.cli.simulate;

import dev.shoal.node.store.EvictionScorer;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;

/**
 * A node's store without the values. Like the real one, it evicts the copy with the lowest penalty
 * in a random sample.
 */
final class ModelStore {
  private static final int EVICTION_SAMPLE = 16;

  private final EvictionScorer policy;
  private final long[] hashOfKey;
  private final SplittableRandom random = new SplittableRandom(0);
  private final Int2IntOpenHashMap cellOfKey = new Int2IntOpenHashMap();
  private final IntArrayList keys = new IntArrayList();
  private final IntArrayList heat = new IntArrayList();

  ModelStore(EvictionScorer policy, long[] hashOfKey) {
    this.policy = policy;
    this.hashOfKey = hashOfKey;
  }

  IntList keys() {
    return keys;
  }

  boolean holds(int key) {
    return cellOfKey.containsKey(key);
  }

  void read(int key) {
    int cell = cellOfKey.get(key);
    heat.set(cell, policy.heatAfterRead(hashOfKey[key], heat.getInt(cell)));
  }

  void add(int key) {
    cellOfKey.put(key, keys.size());
    keys.add(key);
    heat.add(policy.heatOnArrival(hashOfKey[key]));
  }

  void remove(int key, boolean evicted) {
    int cell = cellOfKey.remove(key);
    policy.departed(hashOfKey[key], heat.getInt(cell), evicted);
    int lastKey = keys.popInt();
    int lastHeat = heat.popInt();
    if (lastKey != key) {
      keys.set(cell, lastKey);
      heat.set(cell, lastHeat);
      cellOfKey.put(lastKey, cell);
    }
  }

  /** Returns the key to evict. */
  int cheapest(IntPredicate isPrimary) {
    int cheapest = 0;
    int least = Integer.MAX_VALUE;
    for (int i = 0; i < EVICTION_SAMPLE; i++) {
      int cell = random.nextInt(keys.size());
      int key = keys.getInt(cell);
      int penalty = policy.penalty(hashOfKey[key], heat.getInt(cell), isPrimary.test(key));
      if (penalty <= least) {
        least = penalty;
        cheapest = key;
      }
    }
    return cheapest;
  }
}
