package dev.shoal.node.store;

import static dev.shoal.memory.CuckooIndex.BUCKET_CELLS;

import dev.shoal.memory.CuckooIndex;
import dev.shoal.memory.ItemFormat;
import dev.shoal.memory.KeyHash;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * The writer's side of a partition's {@link CuckooIndex}: insertion with cuckoo displacement,
 * removal and scanning. A concurrent reader may miss an entry while it is being moved to its other
 * bucket, which is only a cache miss. A reader never finds an entry that was removed before the
 * read began.
 */
final class CuckooIndexWriter {
  static final int ABSENT = -1;

  private static final int EMPTY = 0;
  private static final int MAX_DISPLACEMENTS = 2;

  private final CuckooIndex index;
  private final ItemFormat items;
  private final ExpiryTracker expiries;
  private final byte[] key = new byte[CacheApiLimits.KEY_BYTES];

  /**
   * One bit for each occupied cell, which lets the writer sample and scan a sparse index quickly.
   */
  private final BitSet occupied;

  /** Each is given the address of every item that enters a cell, or that is about to leave one. */
  final List<IntConsumer> watchers = new ArrayList<>(0);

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

  /** Returns the first cell of the key's first bucket. */
  int firstCellFor(long hash) {
    return index.firstBucket(index.scramble(hash)) * BUCKET_CELLS;
  }

  /**
   * Returns an empty cell in one of the key's two buckets, displacing up to {@link
   * #MAX_DISPLACEMENTS} other entries to make one. Returns {@link #ABSENT} if that is not enough.
   */
  int vacancyFor(long hash) {
    int first = firstCellFor(hash) / BUCKET_CELLS;
    int second = index.otherBucket(first, tagOf(hash));
    for (int moves = 0; moves <= MAX_DISPLACEMENTS; moves++) {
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
    int address = CuckooIndex.address(entry);
    expiries.note(cell, items.expiresAt(address, items.shape(address)));
    tellWatchers(address);
  }

  /**
   * Empties the cell and makes concurrent reads of its item fail. The item's memory may then be
   * reused.
   */
  void empty(int cell) {
    tellWatchers(addressOf(cell));
    int tag = CuckooIndex.tag(index.entry(cell));
    index.setEntry(cell, EMPTY);
    index.retire(tag);
    occupied.clear(cell);
  }

  /**
   * Points an item's entry at the new address to which its head has been copied. The old address
   * may then be reused.
   */
  void repoint(int from, int to) {
    int cell = find(hashAt(from));
    long entry = index.entry(cell);
    index.setEntry(cell, CuckooIndex.pack(to, CuckooIndex.tag(entry), CuckooIndex.heat(entry)));
    index.retire(CuckooIndex.tag(entry));
  }

  int addressOf(int cell) {
    return CuckooIndex.address(index.entry(cell));
  }

  int heatOf(int cell) {
    return CuckooIndex.heat(index.entry(cell));
  }

  /**
   * Computes the hash of the item at this address. Items do not store their hashes, because hashing
   * a key costs less than the cache miss that fetches it.
   */
  long hashAt(int address) {
    long shape = items.shape(address);
    items.bytes().get(address + ItemFormat.keyOffset(shape), key, 0, ItemFormat.keyLength(shape));
    return KeyHash.of(key, 0, ItemFormat.keyLength(shape));
  }

  /** Returns the first occupied cell at or after {@code from}, or {@link #ABSENT}. */
  int nextOccupied(int from) {
    return occupied.nextSetBit(from);
  }

  private void tellWatchers(int address) {
    for (int i = 0; i < watchers.size(); i++) {
      watchers.get(i).accept(address);
    }
  }

  private int findIn(int bucket, int tag, long hash) {
    for (int matches = index.matches(bucket, tag); matches != 0; matches &= matches - 1) {
      int cell = CuckooIndex.cellOf(bucket, matches);
      if (hashAt(addressOf(cell)) == hash) {
        return cell;
      }
    }
    return ABSENT;
  }

  /**
   * Frees a cell of the bucket by a chain of exactly {@code moves} displacements, or returns {@link
   * #ABSENT}. Callers try shorter chains first, so a chain that succeeds never visits a cell twice.
   */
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
