package dev.shoal.memory;

import java.nio.ByteBuffer;

/**
 * The binary format of an item, which is one copy as it is stored in a partition's pages. An item
 * is a head, and for a large value a linked list of fixed-size pieces. The head holds, in order:
 *
 * <ul>
 *   <li>the shape, a word with the lengths of the key and the value, the lease term in which the
 *       copy was installed, and three flag bits;
 *   <li>the version;
 *   <li>the client's flags and the expiry time, each only if it is not 0;
 *   <li>the address of the first piece, if there are pieces;
 *   <li>the key, and then the start of the value, which is whatever does not fill whole pieces.
 * </ul>
 *
 * <p>A piece holds the address of the next piece, the address of the link that points to this
 * piece, its item's tag, and data. The link back and the tag let the writer move a piece when it
 * compacts memory.
 */
public final class ItemFormat {
  public static final int HEADER_BYTES = 16;
  public static final int PIECE_BYTES = 2048;
  public static final int PIECE_BACK_LINK = 4;
  public static final int PIECE_TAG = 8;
  public static final int PIECE_DATA = 12;
  public static final int PIECE_DATA_BYTES = PIECE_BYTES - PIECE_DATA;

  static final int TERM_MASK = (1 << 29) - 1;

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

  /**
   * Packs an item's lengths, lease term and flag bits into one word, the shape. The offset of every
   * other part of the item can be computed from it.
   */
  public static long shapeOf(
      int keyLength, int valueLength, int term, boolean primary, int flags, int expiresAt) {
    int marks =
        term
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

  public static int term(long shape) {
    return marks(shape) & TERM_MASK;
  }

  public static boolean isPrimary(long shape) {
    return (marks(shape) & PRIMARY) != 0;
  }

  public static int pieces(long shape) {
    return valueLength(shape) / PIECE_DATA_BYTES;
  }

  /**
   * Returns the offset of the link to the first piece. Like {@link #keyOffset}, it counts from the
   * start of the head.
   */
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

  public long shape(int address) {
    return bytes.getLong(address);
  }

  public long version(int address) {
    return bytes.getLong(address + VERSION);
  }

  public int flags(int address, long shape) {
    return (marks(shape) & HAS_FLAGS) == 0 ? 0 : bytes.getInt(address + HEADER_BYTES);
  }

  /** Returns the expiry as an unsigned Unix time in seconds, or 0 if the item never expires. */
  public int expiresAt(int address, long shape) {
    return (marks(shape) & HAS_EXPIRY) == 0
        ? 0
        : bytes.getInt(address + linkOffset(shape) - Integer.BYTES);
  }

  public static boolean hasExpired(int expiresAt, long epochSecond) {
    return expiresAt != 0 && epochSecond >= Integer.toUnsignedLong(expiresAt);
  }

  public void writeHeader(int address, long shape, long version, int flags, int expiresAt) {
    bytes.putLong(address, shape).putLong(address + VERSION, version);
    if (flags != 0) {
      bytes.putInt(address + HEADER_BYTES, flags);
    }
    if (expiresAt != 0) {
      bytes.putInt(address + linkOffset(shape) - Integer.BYTES, expiresAt);
    }
  }

  public void setPrimary(int address, boolean primary) {
    int marks = bytes.getInt(address + MARKS);
    bytes.putInt(address + MARKS, primary ? marks | PRIMARY : marks & ~PRIMARY);
  }

  /**
   * Returns whether a head of this shape lies wholly within the partition. A shape that was read
   * from reused memory may be garbage, and must not lead a reader out of bounds.
   */
  boolean fits(int address, long shape) {
    return address <= bytes.capacity() - headBytes(shape);
  }

  boolean hasKey(int address, long shape, byte[] key, int from, int to) {
    if (keyLength(shape) != to - from) {
      return false;
    }
    int at = address + keyOffset(shape);
    long differences = 0;
    for (int i = from; i < to; i += Long.BYTES) {
      // The key's last word may be short. To stay within the item, read a whole word that ends
      // where the key ends, and shift out the earlier bytes. Those bytes always exist, because the
      // item's header comes before the key.
      int missing = Math.max(0, i + Long.BYTES - to);
      long word = bytes.getLong(at + i - from - missing) >>> (missing * Byte.SIZE);
      differences |= word ^ KeyHash.word(key, i, to);
    }
    return differences == 0;
  }

  /**
   * Copies the value into {@code target}. Returns false if a link points outside the partition,
   * which can happen only when the writer has reused the memory.
   */
  public boolean copyValue(int address, long shape, byte[] target, int offset) {
    int inHead = valueBytesInHead(shape);
    bytes.get(address + keyOffset(shape) + keyLength(shape), target, offset, inHead);
    int link = address + linkOffset(shape);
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
