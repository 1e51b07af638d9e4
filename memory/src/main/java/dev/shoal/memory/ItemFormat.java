package dev.shoal.memory;

import java.nio.ByteBuffer;

/**
 * The form of an item in a partition's pages. Its head holds, in order:
 *
 * <ul>
 *   <li>the lengths of key and value, the marks (epoch and three bits), and the version;
 *   <li>flags and expiry, each only if it is not 0;
 *   <li>a link to the first piece, if the value has any;
 *   <li>the key, and what whole pieces leave over of the value, which is its start.
 * </ul>
 *
 * <p>A piece is a link to the next, the place of the link to itself, its item's tag, and data.
 */
public final class ItemFormat {
  public static final int HEADER_BYTES = 16;
  public static final int PIECE_BYTES = 2048;
  public static final int PIECE_BACK_LINK = 4;
  public static final int PIECE_TAG = 8;
  public static final int PIECE_DATA = 12;
  public static final int PIECE_DATA_BYTES = PIECE_BYTES - PIECE_DATA;

  static final int EPOCH_MASK = (1 << 29) - 1;

  private static final int VALUE_LENGTH_BITS = 21;
  private static final int MARKS = 4;
  private static final int VERSION = 8;
  private static final int PRIMARY = 1 << 29;
  private static final int HAS_FLAGS = 1 << 30;
  private static final int HAS_EXPIRY = 1 << 31;

  private final ByteBuffer bytes;

  ItemFormat(ByteBuffer bytes) {
    this.bytes = bytes;
  }

  /** The lengths and the marks as one word, from which an item's whole shape follows. */
  public static long shapeOf(
      int keyLength, int valueLength, int epoch, boolean primary, int flags, int expiresAt) {
    int marks =
        epoch
            | (primary ? PRIMARY : 0)
            | (flags != 0 ? HAS_FLAGS : 0)
            | (expiresAt != 0 ? HAS_EXPIRY : 0);
    int lengths = keyLength << VALUE_LENGTH_BITS | valueLength;
    return (long) marks << Integer.SIZE | Integer.toUnsignedLong(lengths);
  }

  public static int keyLength(long shape) {
    return (int) shape >>> VALUE_LENGTH_BITS;
  }

  public static int valueLength(long shape) {
    return (int) shape & ((1 << VALUE_LENGTH_BITS) - 1);
  }

  public static int epoch(long shape) {
    return marks(shape) & EPOCH_MASK;
  }

  public static boolean isPrimary(long shape) {
    return (marks(shape) & PRIMARY) != 0;
  }

  public static int pieces(long shape) {
    return valueLength(shape) / PIECE_DATA_BYTES;
  }

  /** From the start of the head, as is {@link #keyOffset}. */
  public static int linkOffset(long shape) {
    return HEADER_BYTES + Integer.BYTES * Integer.bitCount(marks(shape) & (HAS_FLAGS | HAS_EXPIRY));
  }

  public static int keyOffset(long shape) {
    return linkOffset(shape) + (valueLength(shape) < PIECE_DATA_BYTES ? 0 : Integer.BYTES);
  }

  public static int valueBytesInHead(long shape) {
    return valueLength(shape) % PIECE_DATA_BYTES;
  }

  public static int headBytes(long shape) {
    return keyOffset(shape) + keyLength(shape) + valueBytesInHead(shape);
  }

  public ByteBuffer bytes() {
    return bytes;
  }

  public long shape(int place) {
    return bytes.getLong(place);
  }

  public long version(int place) {
    return bytes.getLong(place + VERSION);
  }

  public int flags(int place, long shape) {
    return (marks(shape) & HAS_FLAGS) == 0 ? 0 : bytes.getInt(place + HEADER_BYTES);
  }

  /** Unix time in seconds, unsigned, or 0 for never. */
  public int expiresAt(int place, long shape) {
    return (marks(shape) & HAS_EXPIRY) == 0
        ? 0
        : bytes.getInt(place + linkOffset(shape) - Integer.BYTES);
  }

  public static boolean hasExpired(int expiresAt, long epochSecond) {
    return expiresAt != 0 && epochSecond >= Integer.toUnsignedLong(expiresAt);
  }

  public void writeHeader(int place, long shape, long version, int flags, int expiresAt) {
    bytes.putLong(place, shape).putLong(place + VERSION, version);
    if (flags != 0) {
      bytes.putInt(place + HEADER_BYTES, flags);
    }
    if (expiresAt != 0) {
      bytes.putInt(place + linkOffset(shape) - Integer.BYTES, expiresAt);
    }
  }

  public void makePrimary(int place) {
    bytes.putInt(place + MARKS, bytes.getInt(place + MARKS) | PRIMARY);
  }

  /** Whether all that the shape promises lies in the partition, as it need not in reused memory. */
  boolean fits(int place, long shape) {
    return place <= bytes.capacity() - headBytes(shape);
  }

  boolean hasKey(int place, long shape, byte[] key, int from, int to) {
    if (keyLength(shape) != to - from) {
      return false;
    }
    int at = place + keyOffset(shape);
    long differences = 0;
    for (int i = from; i < to; i += Long.BYTES) {
      // A last word that is cut short is read with the bytes before it, which the header ensures.
      int missing = Math.max(0, i + Long.BYTES - to);
      long word = bytes.getLong(at + i - from - missing) >>> (missing * Byte.SIZE);
      differences |= word ^ KeyHash.word(key, i, to);
    }
    return differences == 0;
  }

  /** Returns false if a link leads out of the partition. */
  public boolean copyValue(int place, long shape, byte[] target, int offset) {
    int inHead = valueBytesInHead(shape);
    bytes.get(place + keyOffset(shape) + keyLength(shape), target, offset, inHead);
    int link = place + linkOffset(shape);
    for (int done = inHead; done < valueLength(shape); done += PIECE_DATA_BYTES) {
      link = bytes.getInt(link);
      if (link < 0 || link > bytes.capacity() - PIECE_BYTES) {
        return false;
      }
      bytes.get(link + PIECE_DATA, target, offset + done, PIECE_DATA_BYTES);
    }
    return true;
  }

  private static int marks(long shape) {
    return (int) (shape >>> Integer.SIZE);
  }
}
