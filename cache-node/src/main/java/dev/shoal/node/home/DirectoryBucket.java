package dev.shoal.node.home;

import dev.shoal.memory.KeyHash;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * One bucket of a slot's directory, unpacked so that it can be searched and changed. It typically
 * holds a few dozen records, each of a key hash, a version and a holder. Records are sorted by
 * version, and those of one key are in the order of their registration.
 *
 * <p>When packed, a record is one word and a varint. The word is the hash with its slot bits
 * replaced by the holder's id. The varint is the difference from the previous record's version. A
 * record takes about ten bytes, and removing one never makes the packed bucket longer.
 */
final class DirectoryBucket {
  /**
   * The limit keeps a packed bucket within one page even if every record has the greatest length.
   */
  static final int MAX_RECORDS = 700;

  static final int ABSENT = -1;

  private static final int MAX_RECORD_BYTES = 23;

  /**
   * Stands in the packed word for a holder's id that does not fit there. The id then follows as a
   * varint.
   */
  private static final int ID_FOLLOWS = KeyHash.SLOTS - 1;

  private final LongArrayList hashes = new LongArrayList();
  private final LongArrayList versions = new LongArrayList();
  private final IntArrayList holders = new IntArrayList();
  private final ByteBuffer packed =
      ByteBuffer.allocate(Short.BYTES + MAX_RECORDS * MAX_RECORD_BYTES)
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

  /** Returns the index of the key's first record at or after {@code from}, or {@link #ABSENT}. */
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

  /** Adds the records of the packed bucket that starts at the buffer's position. */
  void unpack(ByteBuffer from, int slot) {
    long version = 0;
    for (int left = from.getShort(); left > 0; left--) {
      long word = from.getLong();
      int holder = KeyHash.slotOf(word);
      holder = holder == ID_FOLLOWS ? (int) getVarint(from) : holder;
      version += getVarint(from);
      add((long) slot << KeyHash.SLOT_SHIFT | (word & ~KeyHash.SLOT_MASK), version, holder);
    }
  }

  /** Packs the records. The returned buffer is overwritten by the next call. */
  ByteBuffer pack() {
    packed.clear().putShort((short) size());
    long version = 0;
    for (int record = 0; record < size(); record++) {
      long holder = Math.min(holder(record), ID_FOLLOWS);
      packed.putLong(holder << KeyHash.SLOT_SHIFT | (hash(record) & ~KeyHash.SLOT_MASK));
      if (holder == ID_FOLLOWS) {
        putVarint(holder(record));
      }
      putVarint(version(record) - version);
      version = version(record);
    }
    return packed.flip();
  }

  private void putVarint(long number) {
    long rest = number;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      packed.put((byte) (rest | 0x80));
    }
    packed.put((byte) rest);
  }

  private static long getVarint(ByteBuffer from) {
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
