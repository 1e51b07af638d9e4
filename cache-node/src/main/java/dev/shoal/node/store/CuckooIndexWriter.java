package dev.shoal.node.store;

import static dev.shoal.memory.CuckooIndex.BUCKET_CELLS;

import dev.shoal.memory.CuckooIndex;
import dev.shoal.memory.ItemFormat;
import dev.shoal.memory.KeyHash;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.BitSet;

/**
 * The writer's side of a partition's index. A reader can miss an entry that is being moved to its
 * other bucket, but never finds one that was removed before it started.
 */
final class CuckooIndexWriter {
  static final int ABSENT = -1;

  private static final int EMPTY = 0;
  private static final int MOST_MOVES = 2;

  private final CuckooIndex index;
  private final ItemFormat items;
  private final ExpiryTracker expiries;
  private final byte[] key = new byte[CacheApiLimits.KEY_BYTES];

  /** Lets the writer sample and scan a sparse index quickly. */
  private final BitSet occupied;

  CuckooIndexWriter(CuckooIndex index, ItemFormat items, ExpiryTracker expiries) {
    this.index = index;
    this.items = items;
    this.expiries = expiries;
    occupied = new BitSet(count());
  }

  int count() {
    return index.buckets() * BUCKET_CELLS;
  }

  int find(long hash) {
    long scrambled = index.scramble(hash);
    int tag = CuckooIndex.tagOf(scrambled);
    int first = index.firstBucket(scrambled);
    int cell = findIn(first, tag, hash);
    return cell != ABSENT ? cell : findIn(index.otherBucket(first, tag), tag, hash);
  }

  int tagOf(long hash) {
    return CuckooIndex.tagOf(index.scramble(hash));
  }

  /** The first of the cells that a key prefers. */
  int firstCellFor(long hash) {
    return index.firstBucket(index.scramble(hash)) * BUCKET_CELLS;
  }

  /** An empty cell that the key may have, made so by moving others if need be, or none. */
  int vacancyFor(long hash) {
    int first = firstCellFor(hash) / BUCKET_CELLS;
    int second = index.otherBucket(first, tagOf(hash));
    for (int moves = 0; moves <= MOST_MOVES; moves++) {
      int cell = vacate(first, moves);
      cell = cell != ABSENT ? cell : vacate(second, moves);
      if (cell != ABSENT) {
        return cell;
      }
    }
    return ABSENT;
  }

  void fill(int cell, long entry) {
    index.setEntry(cell, entry);
    occupied.set(cell);
    int place = CuckooIndex.place(entry);
    expiries.note(cell, items.expiresAt(place, items.shape(place)));
  }

  /** After this the item's memory may be reused. */
  void empty(int cell) {
    int tag = CuckooIndex.tag(index.entry(cell));
    index.setEntry(cell, EMPTY);
    index.retire(tag);
    occupied.clear(cell);
  }

  /** Follows an item whose head has been copied. After this its old place may be reused. */
  void repoint(int from, int to) {
    int cell = find(hashAt(from));
    long entry = index.entry(cell);
    index.setEntry(cell, CuckooIndex.pack(to, CuckooIndex.tag(entry), CuckooIndex.heat(entry)));
    index.retire(CuckooIndex.tag(entry));
  }

  int placeOf(int cell) {
    return CuckooIndex.place(index.entry(cell));
  }

  int heatOf(int cell) {
    return CuckooIndex.heat(index.entry(cell));
  }

  /** Items do not keep their hashes: working one out again is quicker than fetching the item. */
  long hashAt(int place) {
    long shape = items.shape(place);
    items.bytes().get(place + ItemFormat.keyOffset(shape), key, 0, ItemFormat.keyLength(shape));
    return KeyHash.of(key, 0, ItemFormat.keyLength(shape));
  }

  /** The first occupied cell from here to the end, or {@link #ABSENT}. */
  int nextOccupied(int from) {
    return occupied.nextSetBit(from);
  }

  private int findIn(int bucket, int tag, long hash) {
    for (int matches = index.matches(bucket, tag); matches != 0; matches &= matches - 1) {
      int cell = CuckooIndex.cellOf(bucket, matches);
      if (hashAt(placeOf(cell)) == hash) {
        return cell;
      }
    }
    return ABSENT;
  }

  /** It is called with more moves only once fewer have failed, so no path crosses itself. */
  private int vacate(int bucket, int moves) {
    if (moves == 0) {
      int empty = index.matches(bucket, EMPTY);
      return empty == 0 ? ABSENT : CuckooIndex.cellOf(bucket, empty);
    }
    for (int cell = bucket * BUCKET_CELLS; cell < (bucket + 1) * BUCKET_CELLS; cell++) {
      int target = vacate(index.otherBucket(bucket, CuckooIndex.tag(index.entry(cell))), moves - 1);
      if (target != ABSENT) {
        fill(target, index.entry(cell));
        empty(cell);
        return cell;
      }
    }
    return ABSENT;
  }
}
