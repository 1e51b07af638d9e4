package dev.shoal.memory;

/**
 * The sizes and offsets of the parts of a node's memory. The {@link Header} comes first, then the
 * {@link SlotLeases}, and then the partitions. A partition is a {@link CuckooIndex} followed by
 * pages.
 *
 * @param buckets the number of buckets in the index of one partition
 * @param pages the number of pages in one partition
 */
public record StoreGeometry(int partitions, int buckets, int pages) {
  public static final int PAGE_BYTES = 16 << 10;

  /** The largest partition that the address bits of an index entry can cover. */
  public static final int MAX_PARTITION_BYTES = 1 << 30;

  /** The bytes before the first partition: one page for the header, and then the leases. */
  static final int PARTITIONS_OFFSET = PAGE_BYTES + SlotLeases.BYTES;

  /**
   * Returns the size of a partition's index, rounded up to whole pages. This is also the address of
   * the partition's first page.
   */
  public static int indexBytes(int buckets) {
    return (CuckooIndex.bytes(buckets) + PAGE_BYTES - 1) / PAGE_BYTES * PAGE_BYTES;
  }

  public int partitionBytes() {
    return indexBytes(buckets) + pages * PAGE_BYTES;
  }

  public long offsetOf(int partition) {
    return PARTITIONS_OFFSET + (long) partition * partitionBytes();
  }

  public long totalBytes() {
    return offsetOf(partitions);
  }

  public int partitionOf(long keyHash) {
    // A read asks this several times, and a division is slow. Most nodes have one partition.
    return partitions == 1 ? 0 : KeyHash.slotOf(keyHash) % partitions;
  }
}
