package dev.shoal.memory;

/**
 * Where things are in a node's memory: the {@link Header}, the {@link SlotLeases}, and then the
 * partitions, each an {@link CuckooIndex} followed by pages.
 *
 * @param buckets in the index of one partition
 * @param pages in one partition
 */
public record StoreGeometry(int partitions, int buckets, int pages) {
  public static final int PAGE_BYTES = 16 << 10;

  /** As far as an entry of the index can point. */
  public static final int MOST_PARTITION_BYTES = 1 << 30;

  /** The header has a page to itself, and the leases follow. */
  static final int FRONT_BYTES = PAGE_BYTES + SlotLeases.BYTES;

  /** Whole pages, so that the first page begins here. */
  public static int indexBytes(int buckets) {
    return (CuckooIndex.bytes(buckets) + PAGE_BYTES - 1) / PAGE_BYTES * PAGE_BYTES;
  }

  public int partitionBytes() {
    return indexBytes(buckets) + pages * PAGE_BYTES;
  }

  public long offsetOf(int partition) {
    return FRONT_BYTES + (long) partition * partitionBytes();
  }

  public long totalBytes() {
    return offsetOf(partitions);
  }

  public int partitionOf(long keyHash) {
    return KeyHash.slotOf(keyHash) % partitions;
  }
}
