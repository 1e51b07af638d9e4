package dev.shoal.node.store;

import dev.shoal.memory.CuckooIndex;
import dev.shoal.memory.StoreGeometry;
import java.util.OptionalLong;

/**
 * How a node's cache memory is divided into partitions, indexes and pages. The index has a fixed
 * share of at most one eighteenth. Items and the directory take pages from the rest as they need
 * them.
 *
 * @param capacityItems the limit on the copies in all partitions together
 * @param directoryCopies the limit on the records in one partition's directory
 */
public record StoreLayout(StoreGeometry geometry, long capacityItems, int directoryCopies) {
  private static final int PARTITIONS_PER_CORE = 4;
  private static final long MIN_PARTITION_BYTES = 16 << 20;
  private static final long MIN_PARTITION_ITEMS = 1024;
  private static final int INDEX_SHARE = 18;

  /** Above this load factor, cuckoo insertion begins to fail to find an empty cell. */
  private static final double MAX_LOAD_FACTOR = 0.95;

  public static StoreLayout of(long cacheBytes, int cores, OptionalLong itemLimit) {
    long maxBuckets = cacheBytes / INDEX_SHARE / CuckooIndex.BUCKET_BYTES;
    long items =
        Math.min(
            (long) (maxBuckets * CuckooIndex.BUCKET_CELLS * MAX_LOAD_FACTOR),
            itemLimit.orElse(Long.MAX_VALUE));
    long useful = Math.min(cacheBytes / MIN_PARTITION_BYTES, items / MIN_PARTITION_ITEMS);
    long needed = Math.min(items, Math.ceilDiv(cacheBytes, StoreGeometry.MAX_PARTITION_BYTES));
    int partitions = (int) Math.max(needed, Math.min(useful, (long) cores * PARTITIONS_PER_CORE));

    int share = (int) Math.min(cacheBytes / partitions, StoreGeometry.MAX_PARTITION_BYTES);
    long halfFull = Math.ceilDiv(items, partitions) * 2 / CuckooIndex.BUCKET_CELLS + 2;
    int buckets = (int) Math.min(halfFull, share / INDEX_SHARE / CuckooIndex.BUCKET_BYTES);
    int pages = (share - StoreGeometry.indexBytes(buckets)) / StoreGeometry.PAGE_BYTES;
    return new StoreLayout(new StoreGeometry(partitions, buckets, pages), items, Integer.MAX_VALUE);
  }

  public int partitions() {
    return geometry.partitions();
  }

  public long totalBytes() {
    return geometry.totalBytes();
  }
}
