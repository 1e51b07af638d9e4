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
   * The limit on a slot's records. It keeps the slot's handover within one message, even if many
   * keys share one {@code {tag}}.
   */
  private static final int MOST_IN_SLOT = 1 << 17;

  private static final int FULLEST_BINS = 24;
  private static final int EMPTIEST_BINS = 8;

  private final DirectoryBucketTable bins;
  private final int capacity;
  private final int[] sizes = new int[WireHashes.SLOTS];
  private final Int2ObjectMap<Int2LongMap> generationsBySlot = new Int2ObjectOpenHashMap<>();
  private int size;
  private int slotHand;
  private int binHand;

  HolderDirectory(PagePool pages, int capacity, long secret) {
    this.capacity = capacity;
    bins = new DirectoryBucketTable(pages, secret);
  }

  /** Returns the key's current version, or 0 if it has no holder. */
  long versionOf(long hash) {
    DirectoryBucket bin = bins.open(hash);
    int record = bin.next(hash, 0);
    return record == DirectoryBucket.ABSENT ? 0 : bin.version(record);
  }

  /** Returns the key's holders in the order in which they registered. */
  IntList holders(long hash) {
    IntList holders = new IntArrayList(2);
    DirectoryBucket bin = bins.open(hash);
    for (int record = bin.next(hash, 0);
        record != DirectoryBucket.ABSENT;
        record = bin.next(hash, record + 1)) {
      holders.add(bin.holder(record));
    }
    return holders;
  }

  /** Returns whether some other key must be invalidated before this one can be registered. */
  boolean isFullFor(long hash) {
    return size >= capacity
        || !bins.isWithinItsShare()
        || sizes[WireHashes.slotOf(hash)] >= MOST_IN_SLOT
        || bins.open(hash).size() >= DirectoryBucket.MOST_RECORDS;
  }

  boolean lacksPages() {
    return !bins.hasPagesToGrow();
  }

  /**
   * Chooses a key to invalidate in order to make room for this one. It is the key with the oldest
   * version in a bucket: the key's own bucket if that is full, and otherwise the next in rotation.
   */
  long victimFor(long hash) {
    int slot = WireHashes.slotOf(hash);
    if (bins.open(hash).size() >= DirectoryBucket.MOST_RECORDS) {
      return bins.open(hash).hash(0);
    }
    if (sizes[slot] < MOST_IN_SLOT) {
      do {
        slotHand = (slotHand + 1) % WireHashes.SLOTS;
      } while (sizes[slotHand] == 0);
      slot = slotHand;
    }
    DirectoryBucket bin;
    do {
      bin = bins.open(slot, Math.floorMod(binHand++, bins.count(slot)));
    } while (bin.size() == 0);
    return bin.hash(0);
  }

  /**
   * Adds a record. The caller must have checked {@link #isFullFor} and {@link #lacksPages}, and the
   * key must have no other version.
   */
  void add(Registration copy) {
    int slot = WireHashes.slotOf(copy.hash());
    generations(slot).mergeLong(copy.holder(), copy.generation(), Math::max);
    DirectoryBucket bin = bins.open(copy.hash());
    if (find(bin, copy.hash(), copy.holder()) == DirectoryBucket.ABSENT) {
      bin.add(copy.hash(), copy.version(), copy.holder());
      changed(slot, 1);
    }
  }

  /**
   * Removes the holder's record, unless the holder has registered a key in this slot since it sent
   * the drop.
   */
  void drop(long hash, int holder, long generation) {
    int slot = WireHashes.slotOf(hash);
    DirectoryBucket bin = bins.open(hash);
    int record = find(bin, hash, holder);
    if (record != DirectoryBucket.ABSENT && generations(slot).get(holder) < generation) {
      bin.remove(record);
      changed(slot, -1);
    }
  }

  void removeAll(long hash) {
    DirectoryBucket bin = bins.open(hash);
    int before = bin.size();
    for (int record = bin.next(hash, 0);
        record != DirectoryBucket.ABSENT;
        record = bin.next(hash, record)) {
      bin.remove(record);
    }
    if (bin.size() < before) {
      changed(WireHashes.slotOf(hash), bin.size() - before);
    }
  }

  void clear(int slot) {
    bins.clear(slot);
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
    for (int number = 0; number < bins.count(slot); number++) {
      DirectoryBucket bin = bins.open(slot, number);
      for (int record = 0; record < bin.size(); record++) {
        int holder = bin.holder(record);
        long generation = generations(slot).get(holder);
        copies.add(new Registration(bin.hash(record), bin.version(record), holder, generation));
      }
    }
    return copies;
  }

  private void changed(int slot, int records) {
    bins.save();
    size += records;
    sizes[slot] += records;
    if (sizes[slot] > bins.count(slot) * FULLEST_BINS) {
      bins.split(slot);
    } else if (sizes[slot] < bins.count(slot) * EMPTIEST_BINS) {
      bins.merge(slot);
    }
  }

  private Int2LongMap generations(int slot) {
    return generationsBySlot.computeIfAbsent(slot, none -> new Int2LongOpenHashMap(2));
  }

  private static int find(DirectoryBucket bin, long hash, int holder) {
    int record = bin.next(hash, 0);
    while (record != DirectoryBucket.ABSENT && bin.holder(record) != holder) {
      record = bin.next(hash, record + 1);
    }
    return record;
  }
}
