package dev.shoal.protocol.routing;

import dev.shoal.protocol.hashing.WireHashes;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;

/**
 * The group of each of millions of request types or keys, in four bytes each. {@link GroupEntries}
 * gives the format. The time of a look-up does not depend on how the table was built.
 *
 * <p>A table is immutable, and may share shards with others. The one exception is a table that its
 * owner gives up to {@link #overwrite}.
 */
public final class GroupTable {
  private static final int[] NO_ENTRIES = {};

  public static final GroupTable EMPTY = of(_ -> NO_ENTRIES);

  /** The most entries that a table may have. A sidecar's heap is sized to hold this many. */
  public static final int MAX_ENTRIES = 12_000_000;

  private final AtomicReferenceArray<int[]> shards;
  private final int size;
  private volatile long checksum;

  private GroupTable(AtomicReferenceArray<int[]> shards) {
    this.shards = shards;
    int entries = 0;
    long sum = 0;
    for (int shard = 0; shard < GroupEntries.SHARDS; shard++) {
      for (int entry : shards.get(shard)) {
        sum += WireHashes.mix((long) (shard + 1) << Integer.SIZE | Integer.toUnsignedLong(entry));
        entries++;
      }
    }
    size = entries;
    checksum = sum;
  }

  /**
   * Makes a table of the given shards, which it asks for in order. Their entries must be sorted and
   * have a counter of 0, and the arrays must not be changed afterwards.
   */
  public static GroupTable of(IntFunction<int[]> shardAt) {
    return filled(new AtomicReferenceArray<>(GroupEntries.SHARDS), shardAt);
  }

  /**
   * As {@link #of}, but each new shard replaces this table's own at once, so that there is never
   * memory for two tables in use. Meanwhile a look-up in this table gives the old answer or the new
   * one. Its checksum is 0 from then on, so it is never again the base of a difference.
   */
  GroupTable overwrite(IntFunction<int[]> shardAt) {
    if (size == 0) {
      return of(shardAt);
    }
    checksum = 0;
    return filled(shards, shardAt);
  }

  /** Returns the hash's group, or {@link GroupEntries#NO_GROUP}. */
  public int groupOf(long hash) {
    if (size == 0) {
      return GroupEntries.NO_GROUP;
    }
    int fingerprint = GroupEntries.fingerprint(hash);
    int[] shard = shards.get(GroupEntries.shardOf(fingerprint));
    int at = GroupEntries.find(shard, shard.length, GroupEntries.tagOf(fingerprint));
    return at < 0 ? GroupEntries.NO_GROUP : GroupEntries.group(shard[at]);
  }

  /** Returns a shard's own array, which must not be changed. */
  public int[] shard(int shard) {
    return shards.get(shard);
  }

  public int size() {
    return size;
  }

  /** A hash of the content, by which programs tell whether they have the same table. */
  public long checksum() {
    return checksum;
  }

  private static GroupTable filled(AtomicReferenceArray<int[]> shards, IntFunction<int[]> shardAt) {
    for (int shard = 0; shard < GroupEntries.SHARDS; shard++) {
      int[] entries = shardAt.apply(shard);
      shards.set(shard, entries.length == 0 ? NO_ENTRIES : entries);
    }
    return new GroupTable(shards);
  }
}
