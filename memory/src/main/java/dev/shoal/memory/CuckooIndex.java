package dev.shoal.memory;

import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;

/**
 * Finds a partition's items by hash. It never grows. A key's entry is in one of two buckets, each a
 * cache line of eight cells, and is one word, so a reader sees all of it or none: the item's place,
 * a tag from the hash, and the copy's heat.
 *
 * <p>Readers write the bytes of the heat without a lock: at worst a read is credited to another
 * key, or lost.
 */
public final class CuckooIndex {
  public static final int BUCKET_CELLS = 8;
  public static final int BUCKET_BYTES = BUCKET_CELLS * Long.BYTES;
  public static final int HEAT_BITS = 24;

  private static final int HEAT_MASK = (1 << HEAT_BITS) - 1;
  private static final int TAG_BITS = 13;
  private static final int TAG_MASK = (1 << TAG_BITS) - 1;
  private static final int PLACE_SHIFT = HEAT_BITS + TAG_BITS;

  /** Counts of retirements come first, each shared by a few tags. */
  private static final int COUNTS = 1024;

  private static final int CELLS_FROM = COUNTS * Long.BYTES;

  private final ByteBuffer bytes;
  private final int buckets;
  private final long secret;

  CuckooIndex(ByteBuffer bytes, int buckets, long secret) {
    this.bytes = bytes;
    this.buckets = buckets;
    this.secret = secret;
  }

  static int bytes(int buckets) {
    return CELLS_FROM + buckets * BUCKET_BYTES;
  }

  static int offsetOf(int bucket) {
    return bytes(bucket);
  }

  public int buckets() {
    return buckets;
  }

  /**
   * What the tag and the buckets come from. The secret keeps chosen keys from crowding a bucket.
   */
  public long scramble(long hash) {
    return KeyHash.mix(hash ^ secret);
  }

  /** Never 0, which is what an empty cell has. */
  public static int tagOf(long scrambled) {
    return Math.max(1, (int) scrambled & TAG_MASK);
  }

  public int firstBucket(long scrambled) {
    return (int) (((scrambled >>> Integer.SIZE) * buckets) >>> Integer.SIZE);
  }

  /** Leads from either of a key's buckets to the other. */
  public int otherBucket(int bucket, int tag) {
    int other =
        (int) ((Integer.toUnsignedLong(tag * 0x9e3779b1) * buckets) >>> Integer.SIZE) - bucket;
    return other < 0 ? other + buckets : other;
  }

  /** A bit for each cell of the bucket that has the tag. It takes no branch. */
  public int matches(int bucket, int tag) {
    int matches = 0;
    for (int i = 0; i < BUCKET_CELLS; i++) {
      matches |= ((tag(entry(bucket * BUCKET_CELLS + i)) ^ tag) - 1) >>> 31 << i;
    }
    return matches;
  }

  /** The cell of the lowest bit of {@code matches}. */
  public static int cellOf(int bucket, int matches) {
    return bucket * BUCKET_CELLS + Integer.numberOfTrailingZeros(matches);
  }

  /** 0 for an empty cell. */
  public long entry(int cell) {
    return bytes.getLong(CELLS_FROM + cell * Long.BYTES);
  }

  /** Publishes the entry, after all that was written before it. */
  public void setEntry(int cell, long entry) {
    VarHandle.releaseFence();
    bytes.putLong(CELLS_FROM + cell * Long.BYTES, entry);
  }

  public static long pack(int place, int tag, int heat) {
    return (long) (place / Long.BYTES) << PLACE_SHIFT
        | (long) tag << HEAT_BITS
        | (heat & HEAT_MASK);
  }

  public static int place(long entry) {
    return (int) (entry >>> PLACE_SHIFT) * Long.BYTES;
  }

  public static int tag(long entry) {
    return (int) (entry >>> HEAT_BITS) & TAG_MASK;
  }

  public static int heat(long entry) {
    return (int) entry & HEAT_MASK;
  }

  public void setHeat(int cell, int heat) {
    int at = CELLS_FROM + cell * Long.BYTES;
    bytes.putShort(at, (short) heat).put(at + Short.BYTES, (byte) (heat >>> Short.SIZE));
  }

  /** Ordered against all reads around it. */
  long retirements(int tag) {
    VarHandle.acquireFence();
    long count = bytes.getLong((tag & (COUNTS - 1)) * Long.BYTES);
    VarHandle.acquireFence();
    return count;
  }

  /**
   * To be called once nothing leads to some memory of an item with this tag, and before that memory
   * is used again.
   */
  public void retire(int tag) {
    long count = retirements(tag);
    VarHandle.releaseFence();
    bytes.putLong((tag & (COUNTS - 1)) * Long.BYTES, count + 1);
    VarHandle.releaseFence();
  }
}
