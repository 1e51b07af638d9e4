package dev.shoal.node.store;

import java.util.OptionalLong;

/**
 * How a node's cache memory is divided. The tables never grow, so they are sized for small items,
 * and their pages cost nothing until they are touched.
 *
 * @param capacityItems the most copies in all partitions together
 * @param indexBytes for one partition, as are {@code logBytes} and {@code directoryBytes}
 */
public record Layout(
    int partitions, long capacityItems, long indexBytes, long logBytes, long directoryBytes) {

  /** What the directory takes for each copy that it knows of. */
  public static final int DIRECTORY_BYTES_PER_COPY = 40;

  private static final int PARTITIONS_PER_CORE = 4;
  private static final long LEAST_PARTITION_BYTES = 16 << 20;
  private static final long MOST_PARTITION_BYTES = 8L << 30;
  private static final long LEAST_PARTITION_ITEMS = 1024;

  /** The memory, tables included, that an item may take before the tables fill first. */
  private static final int SMALL_ITEM_BYTES = 240;

  private static final int CACHE_LINE = 64;

  public static Layout of(long cacheBytes, int cores, OptionalLong itemLimit) {
    long tableItems = Math.max(1, cacheBytes / SMALL_ITEM_BYTES);
    long items = Math.min(tableItems, itemLimit.orElse(Long.MAX_VALUE));
    long useful = Math.min(cacheBytes / LEAST_PARTITION_BYTES, items / LEAST_PARTITION_ITEMS);
    long needed = Math.min(items, Math.ceilDiv(cacheBytes, MOST_PARTITION_BYTES));
    int partitions = (int) Math.max(needed, Math.min(useful, (long) cores * PARTITIONS_PER_CORE));

    long cells = Math.min(Math.ceilDiv(items, partitions) * 4 / 3 + 2, HashIndex.MOST_CELLS);
    long indexBytes = aligned(cells * HashIndex.CELL_BYTES);
    // Where memory allows, one home can track every copy of a small fleet.
    long copies = Math.min(tableItems * 9 / 8, items * 8 + LEAST_PARTITION_ITEMS);
    long directoryBytes = aligned(Math.ceilDiv(copies, partitions) * DIRECTORY_BYTES_PER_COPY);
    long share = Math.min(cacheBytes / partitions, MOST_PARTITION_BYTES);
    long logBytes = aligned(share - indexBytes - directoryBytes);
    return new Layout(partitions, items, indexBytes, logBytes, directoryBytes);
  }

  public long totalBytes() {
    return SlotLeases.BYTES + partitions * partitionBytes();
  }

  long partitionBytes() {
    return indexBytes + logBytes + directoryBytes;
  }

  private static long aligned(long bytes) {
    return Math.ceilDiv(bytes, CACHE_LINE) * CACHE_LINE;
  }
}
