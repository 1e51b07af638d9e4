package dev.shoal.node.home;

import dev.shoal.node.store.PagePool;
import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * The directory of one partition, which records the nodes that hold each key. It has one record for
 * each copy, off the heap. All records of one key have the same version.
 *
 * <p>It knows keys only by their hashes. Two keys with the same hash behave like one key that is
 * often overwritten. That costs hits but is safe, because a holder compares the whole key before it
 * serves a copy.
 *
 * <p>A holder numbers its registrations and drops with a rising generation, so that a delayed drop
 * cannot remove a later registration. To save space the directory keeps one generation for each
 * holder and slot, not one for each record. A drop is therefore ignored if any later registration
 * in the slot has overtaken it, even one for another key. That leaves a record of a copy that no
 * longer exists, which is harmless.
 */
final class HolderDirectory {
  record Registration(long hash, long version, int holder, long generation) {}

  /**
   * The limit on a slot's records. It keeps the slot's handover within one message, even if users
   * force very many keys into one slot with a hash tag, as in {@code {user:7}:cart}.
   */
  private static final int MAX_RECORDS_PER_SLOT = 1 << 17;

  private static final int MAX_MEAN_BUCKET_SIZE = 24;
  private static final int MIN_MEAN_BUCKET_SIZE = 8;

  private final DirectoryBucketTable buckets;
  private final int capacity;
  private final int[] sizes = new int[WireHashes.SLOTS];
  private final Int2ObjectMap<Int2LongMap> generationsBySlot = new Int2ObjectOpenHashMap<>();
  private int size;
  private int slotHand;
  private int bucketHand;

  HolderDirectory(PagePool pages, int capacity, long secret) {
    this.capacity = capacity;
    buckets = new DirectoryBucketTable(pages, secret);
  }

  /** Returns the key's current version, or 0 if it has no holder. */
  long versionOf(long hash) {
    DirectoryBucket bucket = buckets.open(hash);
    int record = bucket.next(hash, 0);
    return record == DirectoryBucket.ABSENT ? 0 : bucket.version(record);
  }

  /**
   * Returns the key's holders. The first has the primary copy, and is mostly the first that
   * registered.
   */
  IntList holders(long hash) {
    IntList holders = new IntArrayList(2);
    DirectoryBucket bucket = buckets.open(hash);
    for (int record = bucket.next(hash, 0);
        record != DirectoryBucket.ABSENT;
        record = bucket.next(hash, record + 1)) {
      holders.add(bucket.holder(record));
    }
    return holders;
  }

  /** Returns whether some other key must be invalidated before this one can be registered. */
  boolean isFullFor(long hash) {
    return size >= capacity
        || !buckets.isWithinItsShare()
        || sizes[WireHashes.slotOf(hash)] >= MAX_RECORDS_PER_SLOT
        || buckets.open(hash).size() >= DirectoryBucket.MAX_RECORDS;
  }

  boolean lacksPages() {
    return !buckets.hasPagesToGrow();
  }

  /**
   * Chooses a key to invalidate in order to make room for this one. It is the key with the oldest
   * version in a bucket: the key's own bucket if that is full, and otherwise the next in rotation.
   */
  long victimFor(long hash) {
    int slot = WireHashes.slotOf(hash);
    if (buckets.open(hash).size() >= DirectoryBucket.MAX_RECORDS) {
      return buckets.open(hash).hash(0);
    }
    if (sizes[slot] < MAX_RECORDS_PER_SLOT) {
      do {
        slotHand = (slotHand + 1) % WireHashes.SLOTS;
      } while (sizes[slotHand] == 0);
      slot = slotHand;
    }
    DirectoryBucket bucket;
    do {
      bucket = buckets.open(slot, Math.floorMod(bucketHand++, buckets.count(slot)));
    } while (bucket.size() == 0);
    return bucket.hash(0);
  }

  /**
   * Adds a record. The caller must have checked {@link #isFullFor} and {@link #lacksPages}, and the
   * key must have no other version.
   */
  void add(Registration copy) {
    int slot = WireHashes.slotOf(copy.hash());
    generations(slot).mergeLong(copy.holder(), copy.generation(), Math::max);
    DirectoryBucket bucket = buckets.open(copy.hash());
    if (find(bucket, copy.hash(), copy.holder()) == DirectoryBucket.ABSENT) {
      bucket.add(copy.hash(), copy.version(), copy.holder());
      changed(slot, 1);
    }
  }

  /**
   * Removes the holder's record, unless the holder has registered a key in this slot since it sent
   * the drop.
   */
  void drop(long hash, int holder, long generation) {
    int slot = WireHashes.slotOf(hash);
    DirectoryBucket bucket = buckets.open(hash);
    int record = find(bucket, hash, holder);
    if (record != DirectoryBucket.ABSENT && generations(slot).get(holder) < generation) {
      bucket.remove(record);
      changed(slot, -1);
    }
  }

  /**
   * Exchanges a registered holder's place with that of the key's first holder, and returns the
   * latter. The set of holders stays the same.
   */
  int makeFirst(long hash, int holder) {
    DirectoryBucket bucket = buckets.open(hash);
    int first = bucket.next(hash, 0);
    int former = bucket.holder(first);
    bucket.swapHolders(first, find(bucket, hash, holder));
    buckets.save();
    return former;
  }

  void removeAll(long hash) {
    DirectoryBucket bucket = buckets.open(hash);
    int before = bucket.size();
    for (int record = bucket.next(hash, 0);
        record != DirectoryBucket.ABSENT;
        record = bucket.next(hash, record)) {
      bucket.remove(record);
    }
    if (bucket.size() < before) {
      changed(WireHashes.slotOf(hash), bucket.size() - before);
    }
  }

  void clear(int slot) {
    buckets.clear(slot);
    generationsBySlot.remove(slot);
    size -= sizes[slot];
    sizes[slot] = 0;
  }

  /**
   * Forgets the generations of nodes that are no longer members, as their drops are no longer
   * accepted.
   */
  void retainHolders(IntPredicate isMember) {
    generationsBySlot.values().forEach(ofSlot -> ofSlot.keySet().removeIf(isMember.negate()));
  }

  List<Registration> in(int slot) {
    List<Registration> copies = new ArrayList<>(sizes[slot]);
    for (int number = 0; number < buckets.count(slot); number++) {
      DirectoryBucket bucket = buckets.open(slot, number);
      for (int record = 0; record < bucket.size(); record++) {
        int holder = bucket.holder(record);
        long generation = generations(slot).get(holder);
        copies.add(
            new Registration(bucket.hash(record), bucket.version(record), holder, generation));
      }
    }
    return copies;
  }

  private void changed(int slot, int records) {
    buckets.save();
    size += records;
    sizes[slot] += records;
    if (sizes[slot] > buckets.count(slot) * MAX_MEAN_BUCKET_SIZE) {
      buckets.split(slot);
    } else if (sizes[slot] < buckets.count(slot) * MIN_MEAN_BUCKET_SIZE) {
      buckets.merge(slot);
    }
  }

  private Int2LongMap generations(int slot) {
    return generationsBySlot.computeIfAbsent(slot, none -> new Int2LongOpenHashMap(2));
  }

  private static int find(DirectoryBucket bucket, long hash, int holder) {
    int record = bucket.next(hash, 0);
    while (record != DirectoryBucket.ABSENT && bucket.holder(record) != holder) {
      record = bucket.next(hash, record + 1);
    }
    return record;
  }
}
