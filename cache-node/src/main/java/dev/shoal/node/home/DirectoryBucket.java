package dev.shoal.node.home;

import dev.shoal.memory.KeyHash;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * One bucket of a slot's directory, unpacked so that it can be searched and changed. It typically
 * holds a few dozen records, each of a key hash, a version and a holder. Records are sorted by
 * version, and those of one key are in the order in which reads are sent to their holders.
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
  private static final int MAX_PACKED_BYTES = Short.BYTES + MAX_RECORDS * MAX_RECORD_BYTES;
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /**
   * Stands in the packed word for a holder's id that does not fit there. The id then follows as a
   * varint.
   */
  private static final int ID_FOLLOWS = KeyHash.SLOTS - 1;

  private final long[] hashes = new long[MAX_RECORDS];
  private final long[] versions = new long[MAX_RECORDS];
  private final int[] holders = new int[MAX_RECORDS];
  private final byte[] packed = new byte[MAX_PACKED_BYTES];
  private int size;

  /** The position in {@link #packed} at which the next number is read or written. */
  private int at;

  int size() {
    return size;
  }

  long hash(int record) {
    return hashes[record];
  }

  long version(int record) {
    return versions[record];
  }

  int holder(int record) {
    return holders[record];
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
    int record = size++;
    for (; record > 0 && versions[record - 1] > version; record--) {
      move(record - 1, record);
    }
    hashes[record] = hash;
    versions[record] = version;
    holders[record] = holder;
  }

  void swapHolders(int one, int other) {
    int holder = holders[one];
    holders[one] = holders[other];
    holders[other] = holder;
  }

  void remove(int record) {
    size--;
    for (int later = record; later < size; later++) {
      move(later + 1, later);
    }
  }

  void clear() {
    size = 0;
  }

  /**
   * Adds the records of the packed bucket at the offset, which takes at most {@code maxBytes}. One
   * copy fetches it faster than many small reads would.
   */
  void unpack(ByteBuffer from, int offset, int maxBytes, int slot) {
    from.get(offset, packed, 0, Math.min(maxBytes, MAX_PACKED_BYTES));
    at = Short.BYTES;
    long version = 0;
    for (int left = (packed[0] & 0xff) | packed[1] << Byte.SIZE; left > 0; left--) {
      long word = (long) WORD.get(packed, at);
      at += Long.BYTES;
      int holder = KeyHash.slotOf(word);
      holder = holder == ID_FOLLOWS ? (int) getVarint() : holder;
      version += getVarint();
      add((long) slot << KeyHash.SLOT_SHIFT | (word & ~KeyHash.SLOT_MASK), version, holder);
    }
  }

  /**
   * Packs the records, and returns the number of bytes that {@link #copyPackedTo} will then write.
   */
  int pack() {
    packed[0] = (byte) size;
    packed[1] = (byte) (size >>> Byte.SIZE);
    at = Short.BYTES;
    long version = 0;
    for (int record = 0; record < size; record++) {
      long holder = Math.min(holders[record], ID_FOLLOWS);
      WORD.set(packed, at, holder << KeyHash.SLOT_SHIFT | (hashes[record] & ~KeyHash.SLOT_MASK));
      at += Long.BYTES;
      if (holder == ID_FOLLOWS) {
        putVarint(holders[record]);
      }
      putVarint(versions[record] - version);
      version = versions[record];
    }
    return at;
  }

  void copyPackedTo(ByteBuffer target, int offset) {
    target.put(offset, packed, 0, at);
  }

  private void move(int from, int to) {
    hashes[to] = hashes[from];
    versions[to] = versions[from];
    holders[to] = holders[from];
  }

  private void putVarint(long number) {
    long rest = number;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      packed[at++] = (byte) (rest | 0x80);
    }
    packed[at++] = (byte) rest;
  }

  private long getVarint() {
    long number = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = packed[at++];
      number |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return number;
      }
    }
  }
}
