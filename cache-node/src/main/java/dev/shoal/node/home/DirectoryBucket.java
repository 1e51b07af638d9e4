package dev.shoal.node.home;

import dev.shoal.memory.KeyHash;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * A few dozen records of one slot's directory, unpacked to be worked on. They are in order of
 * version, and a key's in order of registration.
 *
 * <p>Packed, a record is one word for the holder and the hash without its slot, and then how far
 * its version is past the one before, in as few bytes as that takes. That is about ten in all.
 * Removing a record never lengthens the rest.
 */
final class DirectoryBucket {
  /** So that the longest records still fit a page. */
  static final int MOST_RECORDS = 700;

  static final int ABSENT = -1;

  private static final int LONGEST_RECORD = 23;

  /** In place of a holder whose id is too large for the word, and so follows it. */
  private static final int ID_FOLLOWS = KeyHash.SLOTS - 1;

  private final LongArrayList hashes = new LongArrayList();
  private final LongArrayList versions = new LongArrayList();
  private final IntArrayList holders = new IntArrayList();
  private final ByteBuffer packed =
      ByteBuffer.allocate(Short.BYTES + MOST_RECORDS * LONGEST_RECORD)
          .order(ByteOrder.LITTLE_ENDIAN);

  int size() {
    return hashes.size();
  }

  long hash(int record) {
    return hashes.getLong(record);
  }

  long version(int record) {
    return versions.getLong(record);
  }

  int holder(int record) {
    return holders.getInt(record);
  }

  /** The key's first record from here on, or {@link #ABSENT}. */
  int next(long hash, int from) {
    for (int record = from; record < size(); record++) {
      if (hash(record) == hash) {
        return record;
      }
    }
    return ABSENT;
  }

  void add(long hash, long version, int holder) {
    int record = size();
    while (record > 0 && version(record - 1) > version) {
      record--;
    }
    hashes.add(record, hash);
    versions.add(record, version);
    holders.add(record, holder);
  }

  void remove(int record) {
    hashes.removeLong(record);
    versions.removeLong(record);
    holders.removeInt(record);
  }

  void clear() {
    hashes.clear();
    versions.clear();
    holders.clear();
  }

  /** Adds the records that lie at the position of {@code from}. */
  void unpack(ByteBuffer from, int slot) {
    long version = 0;
    for (int left = from.getShort(); left > 0; left--) {
      long word = from.getLong();
      int holder = KeyHash.slotOf(word);
      holder = holder == ID_FOLLOWS ? (int) getNumber(from) : holder;
      version += getNumber(from);
      add((long) slot << KeyHash.SLOT_SHIFT | (word & ~KeyHash.SLOT_MASK), version, holder);
    }
  }

  /** The result is good until the next call. */
  ByteBuffer pack() {
    packed.clear().putShort((short) size());
    long version = 0;
    for (int record = 0; record < size(); record++) {
      long holder = Math.min(holder(record), ID_FOLLOWS);
      packed.putLong(holder << KeyHash.SLOT_SHIFT | (hash(record) & ~KeyHash.SLOT_MASK));
      if (holder == ID_FOLLOWS) {
        putNumber(holder(record));
      }
      putNumber(version(record) - version);
      version = version(record);
    }
    return packed.flip();
  }

  private void putNumber(long number) {
    long rest = number;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      packed.put((byte) (rest | 0x80));
    }
    packed.put((byte) rest);
  }

  private static long getNumber(ByteBuffer from) {
    long number = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = from.get();
      number |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return number;
      }
    }
  }
}
