package dev.shoal.memory;

import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;

/**
 * The hash index of one partition: a bucketed cuckoo hash table with partial keys and striped
 * version counters, after Fan, Andersen and Kaminsky, "MemC3" (NSDI 2013). It has a fixed size and
 * never rehashes.
 *
 * <p>A key's entry is in one of two buckets. A bucket is one cache line of eight cells. An entry is
 * one 64-bit word, so a reader sees either all of it or none of it. It holds the item's address
 * within the partition, a tag of 13 bits from the key's hash, and the copy's heat, which is the 24
 * bits of state that the eviction policy keeps.
 *
 * <p>Reading threads update the heat's bytes without a lock. At worst a read is then credited to
 * another key or lost, which affects only eviction.
 */
public final class CuckooIndex {
  public static final int BUCKET_CELLS = 8;
  public static final int BUCKET_BYTES = BUCKET_CELLS * Long.BYTES;
  public static final int HEAT_BITS = 24;

  private static final int HEAT_MASK = (1 << HEAT_BITS) - 1;
  private static final int TAG_BITS = 13;
  private static final int TAG_MASK = (1 << TAG_BITS) - 1;
  private static final int ADDRESS_SHIFT = HEAT_BITS + TAG_BITS;

  /**
   * The index begins with this many retirement counters, each of which is shared by several tags.
   * See {@link #retire}.
   */
  private static final int RETIREMENT_COUNTERS = 1024;

  private static final int CELLS_OFFSET = RETIREMENT_COUNTERS * Long.BYTES;

  private final ByteBuffer bytes;
  private final int buckets;
  private final long secret;

  CuckooIndex(ByteBuffer bytes, int buckets, long secret) {
    this.bytes = bytes;
    this.buckets = buckets;
    this.secret = secret;
  }

  static int bytes(int buckets) {
    return CELLS_OFFSET + buckets * BUCKET_BYTES;
  }

  static int offsetOf(int bucket) {
    return bytes(bucket);
  }

  public int buckets() {
    return buckets;
  }

  /**
   * Mixes the key's hash with this node's secret. The tag and both buckets are taken from the
   * result, so nobody can choose keys that crowd into one bucket.
   */
  public long scramble(long hash) {
    return KeyHash.mix(hash ^ secret);
  }

  /** Returns the key's tag. It is never 0, because 0 marks an empty cell. */
  public static int tagOf(long scrambled) {
    return Math.max(1, (int) scrambled & TAG_MASK);
  }

  public int firstBucket(long scrambled) {
    return (int) (((scrambled >>> Integer.SIZE) * buckets) >>> Integer.SIZE);
  }

  /**
   * Given either of a key's two buckets, returns the other. It needs only the tag, so an entry can
   * be moved without reading its key.
   */
  public int otherBucket(int bucket, int tag) {
    int other =
        (int) ((Integer.toUnsignedLong(tag * 0x9e3779b1) * buckets) >>> Integer.SIZE) - bucket;
    return other < 0 ? other + buckets : other;
  }

  /**
   * Returns a mask with one bit set for each cell of the bucket that has the tag. The comparison is
   * branch-free.
   */
  public int matches(int bucket, int tag) {
    int matches = 0;
    for (int i = 0; i < BUCKET_CELLS; i++) {
      matches |= ((tag(entry(bucket * BUCKET_CELLS + i)) ^ tag) - 1) >>> 31 << i;
    }
    return matches;
  }

  /** Returns the cell that the lowest set bit of a mask from {@link #matches} stands for. */
  public static int cellOf(int bucket, int matches) {
    return bucket * BUCKET_CELLS + Integer.numberOfTrailingZeros(matches);
  }

  /** Returns the cell's entry, or 0 if the cell is empty. */
  public long entry(int cell) {
    return bytes.getLong(CELLS_OFFSET + cell * Long.BYTES);
  }

  /**
   * Publishes the entry with release semantics, so that a reader which sees it also sees the item
   * that was written before it.
   */
  public void setEntry(int cell, long entry) {
    VarHandle.releaseFence();
    bytes.putLong(CELLS_OFFSET + cell * Long.BYTES, entry);
  }

  public static long pack(int address, int tag, int heat) {
    return (long) (address / Long.BYTES) << ADDRESS_SHIFT
        | (long) tag << HEAT_BITS
        | (heat & HEAT_MASK);
  }

  public static int address(long entry) {
    return (int) (entry >>> ADDRESS_SHIFT) * Long.BYTES;
  }

  public static int tag(long entry) {
    return (int) (entry >>> HEAT_BITS) & TAG_MASK;
  }

  public static int heat(long entry) {
    return (int) entry & HEAT_MASK;
  }

  public void setHeat(int cell, int heat) {
    int at = CELLS_OFFSET + cell * Long.BYTES;
    bytes.putShort(at, (short) heat).put(at + Short.BYTES, (byte) (heat >>> Short.SIZE));
  }

  /**
   * Reads the tag's retirement counter. Fences keep the reads before and after it from being
   * reordered across it.
   */
  long retirements(int tag) {
    VarHandle.acquireFence();
    long count = bytes.getLong((tag & (RETIREMENT_COUNTERS - 1)) * Long.BYTES);
    VarHandle.acquireFence();
    return count;
  }

  /**
   * Increments the tag's retirement counter, which makes every read of that tag that is in progress
   * fail its final check. The writer must call this after it has unlinked memory that belongs to an
   * item with this tag, and before it reuses that memory.
   */
  public void retire(int tag) {
    long count = retirements(tag);
    VarHandle.releaseFence();
    bytes.putLong((tag & (RETIREMENT_COUNTERS - 1)) * Long.BYTES, count + 1);
    VarHandle.releaseFence();
  }
}
