package dev.shoal.node.home;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.shoal.node.store.Layout;
import dev.shoal.protocol.hashing.Hashes;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/**
 * Who is registered for which key, off the heap and of fixed size: one record for each copy,
 * chained by hash and listed by slot, oldest first. The records of a key all have one version.
 *
 * <p>It goes by hash alone. Two keys with one hash act as one key that is often overwritten, which
 * costs hits and nothing else, since holders compare the key itself.
 */
final class Directory {
  record Registration(long hash, long version, int holder, long generation) {}

  /** Keeps the hand-over of a slot within one message, whatever tags crowd into it. */
  private static final int MOST_IN_SLOT = 1 << 17;

  private static final int NONE = 0;
  private static final int GENERATION_BITS = 40;
  private static final long GENERATION_MASK = (1L << GENERATION_BITS) - 1;

  private static final int LONGS = 3;
  private static final int HASH = 0;
  private static final int VERSION = 1;
  private static final int HOLDER_AND_GENERATION = 2;

  private static final int INTS = 3;
  private static final int NEXT_IN_CHAIN = 0;
  private static final int OLDER_IN_SLOT = 1;
  private static final int NEWER_IN_SLOT = 2;

  private final MemorySegment longs;
  private final MemorySegment ints;
  private final MemorySegment buckets;
  private final int capacity;
  private final long secret;
  private final int[] oldest = new int[Hashes.SLOTS];
  private final int[] newest = new int[Hashes.SLOTS];
  private final int[] sizes = new int[Hashes.SLOTS];
  private int size;
  private int everUsed;
  private int free = NONE;
  private int evictionHand;

  Directory(MemorySegment memory, long secret) {
    capacity = (int) (memory.byteSize() / Layout.DIRECTORY_BYTES_PER_COPY);
    longs = memory.asSlice(0, (long) capacity * LONGS * Long.BYTES);
    ints = memory.asSlice(longs.byteSize(), (long) capacity * INTS * Integer.BYTES);
    buckets = memory.asSlice(longs.byteSize() + ints.byteSize());
    this.secret = secret;
  }

  /** 0 if nobody is registered. */
  long versionOf(long hash) {
    int record = first(hash);
    return record == NONE ? 0 : getLong(record, VERSION);
  }

  /** In the order in which they registered. */
  IntList holders(long hash) {
    IntList holders = new IntArrayList(2);
    for (int record = first(hash); record != NONE; record = next(record)) {
      holders.add(holder(record));
    }
    return holders;
  }

  boolean hasRoomIn(int slot) {
    return size < capacity && sizes[slot] < MOST_IN_SLOT;
  }

  /** The key to give up to make room in the slot. */
  long victimFor(int slot) {
    if (sizes[slot] >= MOST_IN_SLOT) {
      return getLong(oldest[slot], HASH);
    }
    do {
      evictionHand = (evictionHand + 1) % Hashes.SLOTS;
    } while (sizes[evictionHand] == 0);
    return getLong(oldest[evictionHand], HASH);
  }

  /** The slot must have room, and the key no other version. */
  void add(Registration copy) {
    int record = find(copy.hash(), copy.holder());
    long generation = copy.generation();
    if (record == NONE) {
      record = link(copy.hash());
    } else if (isBefore(generation, generation(record))) {
      generation = generation(record);
    }
    setLong(record, VERSION, copy.version());
    setLong(
        record,
        HOLDER_AND_GENERATION,
        ((long) copy.holder() << GENERATION_BITS) | (generation & GENERATION_MASK));
  }

  /** Removes the holder, unless it has registered since it sent this drop. */
  void drop(long hash, int holder, long generation) {
    int record = find(hash, holder);
    if (record != NONE && isBefore(generation(record), generation)) {
      unlink(record);
    }
  }

  void removeAll(long hash) {
    for (int record = first(hash); record != NONE; record = first(hash)) {
      unlink(record);
    }
  }

  void clear(int slot) {
    while (oldest[slot] != NONE) {
      unlink(oldest[slot]);
    }
  }

  List<Registration> in(int slot) {
    List<Registration> copies = new ArrayList<>(sizes[slot]);
    for (int record = oldest[slot]; record != NONE; record = getInt(record, NEWER_IN_SLOT)) {
      copies.add(
          new Registration(
              getLong(record, HASH), getLong(record, VERSION), holder(record), generation(record)));
    }
    return copies;
  }

  /** Only the low bits are kept, and a busy holder's generations wrap them within months. */
  private static boolean isBefore(long generation, long other) {
    return (generation - other) << (Long.SIZE - GENERATION_BITS) < 0;
  }

  private int link(long hash) {
    int record = free;
    if (record == NONE) {
      record = ++everUsed;
    } else {
      free = getInt(record, NEXT_IN_CHAIN);
    }
    setLong(record, HASH, hash);
    setInt(record, NEXT_IN_CHAIN, NONE);
    repointChain(hash, NONE, record);

    int slot = Hashes.slotOf(hash);
    join(slot, newest[slot], record);
    join(slot, record, NONE);
    sizes[slot]++;
    size++;
    return record;
  }

  private void unlink(int record) {
    long hash = getLong(record, HASH);
    repointChain(hash, record, getInt(record, NEXT_IN_CHAIN));
    setInt(record, NEXT_IN_CHAIN, free);
    free = record;

    int slot = Hashes.slotOf(hash);
    join(slot, getInt(record, OLDER_IN_SLOT), getInt(record, NEWER_IN_SLOT));
    sizes[slot]--;
    size--;
  }

  /** Makes the link in the hash's chain that leads to {@code from} lead to {@code to}. */
  private void repointChain(long hash, int from, int to) {
    int record = buckets.getAtIndex(JAVA_INT, bucket(hash));
    if (record == from) {
      buckets.setAtIndex(JAVA_INT, bucket(hash), to);
      return;
    }
    while (getInt(record, NEXT_IN_CHAIN) != from) {
      record = getInt(record, NEXT_IN_CHAIN);
    }
    setInt(record, NEXT_IN_CHAIN, to);
  }

  private void join(int slot, int older, int newer) {
    if (older == NONE) {
      oldest[slot] = newer;
    } else {
      setInt(older, NEWER_IN_SLOT, newer);
    }
    if (newer == NONE) {
      newest[slot] = older;
    } else {
      setInt(newer, OLDER_IN_SLOT, older);
    }
  }

  private int find(long hash, int holder) {
    int record = first(hash);
    while (record != NONE && holder(record) != holder) {
      record = next(record);
    }
    return record;
  }

  private int first(long hash) {
    return skipTo(hash, buckets.getAtIndex(JAVA_INT, bucket(hash)));
  }

  private int next(int record) {
    return skipTo(getLong(record, HASH), getInt(record, NEXT_IN_CHAIN));
  }

  private int skipTo(long hash, int from) {
    int record = from;
    while (record != NONE && getLong(record, HASH) != hash) {
      record = getInt(record, NEXT_IN_CHAIN);
    }
    return record;
  }

  private long bucket(long hash) {
    return Math.unsignedMultiplyHigh(Hashes.mix(hash ^ secret), capacity);
  }

  private int holder(int record) {
    return (int) (getLong(record, HOLDER_AND_GENERATION) >>> GENERATION_BITS);
  }

  private long generation(int record) {
    return getLong(record, HOLDER_AND_GENERATION) & GENERATION_MASK;
  }

  private long getLong(int record, int field) {
    return longs.getAtIndex(JAVA_LONG, (record - 1L) * LONGS + field);
  }

  private void setLong(int record, int field, long value) {
    longs.setAtIndex(JAVA_LONG, (record - 1L) * LONGS + field, value);
  }

  private int getInt(int record, int field) {
    return ints.getAtIndex(JAVA_INT, (record - 1L) * INTS + field);
  }

  private void setInt(int record, int field, int value) {
    ints.setAtIndex(JAVA_INT, (record - 1L) * INTS + field, value);
  }
}
