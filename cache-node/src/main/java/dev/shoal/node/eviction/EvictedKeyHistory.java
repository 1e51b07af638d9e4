package dev.shoal.node.eviction;

import dev.shoal.node.store.EvictionScorer;
import dev.shoal.protocol.hashing.WireHashes;

/**
 * A ghost list, which remembers the heat of copies that were removed, so that a key which returns
 * does not start cold. It is a four-way set-associative table with 8-bit tags, and is only a hint.
 * Entries get overwritten, threads may race for one, and about one unknown key in 60 is mistaken
 * for another.
 */
final class EvictedKeyHistory {
  static final int UNKNOWN = -1;

  private static final int ENTRIES_PER_ITEM = 8;
  private static final int WAYS = 4;
  private static final int HEAT_MASK = (1 << EvictionScorer.HEAT_BITS) - 1;
  private static final int[] NONE = {};

  private final long maxEntries;
  private volatile int wanted = WAYS;

  /**
   * Each entry has a tag, which is never 0, in its top 8 bits and a heat in the rest. The array is
   * allocated when the first copy is removed.
   */
  private volatile int[] entries = NONE;

  EvictedKeyHistory(long maxBytes) {
    maxEntries = Math.clamp(maxBytes / Integer.BYTES, WAYS, 1 << 30);
  }

  /**
   * Sizes the table for a store of this many items. If the size must at least double or halve, the
   * table is discarded.
   */
  synchronized void fit(long items) {
    int size = (int) Math.clamp(items * ENTRIES_PER_ITEM, WAYS, maxEntries) / WAYS * WAYS;
    if (size / 2 >= wanted || size <= wanted / 2) {
      wanted = size;
      entries = NONE;
    }
  }

  /** Records a removed copy's heat. It replaces the least recently read entry of its set. */
  void remember(long keyHash, int heat, int now) {
    int[] table = entries;
    table = table.length == 0 ? allocate() : table;
    long mixed = WireHashes.mix(keyHash);
    int first = firstWay(mixed, table);
    int chosen = first;
    int oldest = -1;
    for (int way = first; way < first + WAYS; way++) {
      if ((table[way] & ~HEAT_MASK) == tag(mixed)) {
        chosen = way;
        break;
      }
      int age = table[way] == 0 ? Integer.MAX_VALUE : CopyHeat.age(table[way], now);
      if (age > oldest) {
        oldest = age;
        chosen = way;
      }
    }
    table[chosen] = tag(mixed) | heat;
  }

  /** Returns the heat that the key's copy had when it was removed, or {@link #UNKNOWN}. */
  int recall(long keyHash) {
    return find(keyHash, false);
  }

  /** Returns the same as {@link #recall}, and frees the entry. */
  int take(long keyHash) {
    return find(keyHash, true);
  }

  private int find(long keyHash, boolean free) {
    int[] table = entries;
    long mixed = WireHashes.mix(keyHash);
    int first = firstWay(mixed, table);
    for (int way = first; way < Math.min(first + WAYS, table.length); way++) {
      int entry = table[way];
      if ((entry & ~HEAT_MASK) == tag(mixed)) {
        table[way] = free ? 0 : entry;
        return entry & HEAT_MASK;
      }
    }
    return UNKNOWN;
  }

  private synchronized int[] allocate() {
    if (entries.length == 0) {
      entries = new int[wanted];
    }
    return entries;
  }

  private static int firstWay(long mixed, int[] table) {
    return (int) Math.unsignedMultiplyHigh(mixed, table.length / WAYS) * WAYS;
  }

  private static int tag(long mixed) {
    return Math.max(1, (int) mixed & 0xff) << EvictionScorer.HEAT_BITS;
  }
}
