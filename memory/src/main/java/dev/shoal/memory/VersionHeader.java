package dev.shoal.memory;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;

/**
 * What precedes the value in each item of a node in Snapshot mode: the run under which the version
 * is kept, and the vector clock of the commit that made it.
 *
 * <p>Every number is an unsigned LEB128 varint. They are the run, the epoch, the number of the
 * clock's entries, and a home and a position for each entry. Clients read this format from shared
 * memory, so a change to it needs a new {@link Header#FORMAT}.
 */
public final class VersionHeader {
  /**
   * The run of a version that is stored at its own home. A version cached from another home has the
   * number of the unbroken run of news that keeps it valid.
   */
  public static final long AT_HOME = 0;

  private static final int MAX_VARINT_BYTES = 10;

  private final long run;
  private final int epoch;
  private final int[] homes;
  private final long[] positions;

  /** The arrays are parallel, and must not be changed afterwards. */
  public VersionHeader(long run, int epoch, int[] homes, long[] positions) {
    this.run = run;
    this.epoch = epoch;
    this.homes = homes;
    this.positions = positions;
  }

  /**
   * Reads a header, and leaves the buffer at the value that follows it.
   *
   * @throws IllegalArgumentException if the bytes are not a header
   */
  public static VersionHeader readFrom(ByteBuffer item) {
    try {
      long run = readVarint(item);
      int epoch = (int) readVarint(item);
      long entries = readVarint(item);
      if (entries < 0 || entries > item.remaining() / 2) {
        throw new IllegalArgumentException("a version's clock is longer than its item");
      }
      int[] homes = new int[(int) entries];
      long[] positions = new long[homes.length];
      for (int i = 0; i < homes.length; i++) {
        homes[i] = (int) readVarint(item);
        positions[i] = readVarint(item);
      }
      return new VersionHeader(run, epoch, homes, positions);
    } catch (BufferUnderflowException cutShort) {
      throw new IllegalArgumentException("a version's header is cut short", cutShort);
    }
  }

  /** Returns an upper bound on the bytes that {@link #writeTo} writes. */
  public int maxBytes() {
    return MAX_VARINT_BYTES * (3 + 2 * homes.length);
  }

  public void writeTo(ByteBuffer item) {
    writeVarint(item, run);
    writeVarint(item, Integer.toUnsignedLong(epoch));
    writeVarint(item, homes.length);
    for (int i = 0; i < homes.length; i++) {
      writeVarint(item, Integer.toUnsignedLong(homes[i]));
      writeVarint(item, positions[i]);
    }
  }

  public long run() {
    return run;
  }

  public int epoch() {
    return epoch;
  }

  /** Returns the number of the clock's entries. */
  public int entries() {
    return homes.length;
  }

  public int home(int entry) {
    return homes[entry];
  }

  public long position(int entry) {
    return positions[entry];
  }

  private static long readVarint(ByteBuffer from) {
    long number = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      byte next = from.get();
      number |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return number;
      }
    }
    throw new IllegalArgumentException("a number in a version's header has over 64 bits");
  }

  private static void writeVarint(ByteBuffer to, long number) {
    long rest = number;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      to.put((byte) (rest | 0x80));
    }
    to.put((byte) rest);
  }
}
