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
 * Who is registered for which key, off the heap: one record for each copy. The records of a key all
 * have one version.
 *
 * <p>It goes by hash alone. Two keys with one hash act as one key that is often overwritten, which
 * costs hits and nothing else, since holders compare the key itself.
 *
 * <p>Generations are kept by holder and slot, not by record. A drop that some later registration
 * has overtaken is ignored, whichever key that was for. A record is then left with no copy behind
 * it, which is harmless.
 */
final class HolderDirectory {
  record Registration(long hash, long version, int holder, long generation) {}

  /** Keeps the hand-over of a slot within one message, whatever tags crowd into it. */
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

  /** 0 if nobody is registered. */
  long versionOf(long hash) {
    DirectoryBucket bin = bins.open(hash);
    int record = bin.next(hash, 0);
    return record == DirectoryBucket.ABSENT ? 0 : bin.version(record);
  }

  /** In the order in which they registered. */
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

  /** Whether only the loss of another key can make room for this one. */
  boolean isFullFor(long hash) {
    return size >= capacity
        || !bins.isWithinItsShare()
        || sizes[WireHashes.slotOf(hash)] >= MOST_IN_SLOT
        || bins.open(hash).size() >= DirectoryBucket.MOST_RECORDS;
  }

  boolean lacksPages() {
    return !bins.hasPagesToGrow();
  }

  /** The key to give up to make room for this one: the longest unwritten of some bin. */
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

  /** There must be room and pages, and the key must have no other version. */
  void add(Registration copy) {
    int slot = WireHashes.slotOf(copy.hash());
    generations(slot).mergeLong(copy.holder(), copy.generation(), Math::max);
    DirectoryBucket bin = bins.open(copy.hash());
    if (find(bin, copy.hash(), copy.holder()) == DirectoryBucket.ABSENT) {
      bin.add(copy.hash(), copy.version(), copy.holder());
      changed(slot, 1);
    }
  }

  /** Removes the holder, unless it has registered since it sent this drop. */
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

  /** Forgets the generations of those that are no members, and so can send no more drops. */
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
