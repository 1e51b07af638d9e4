package dev.shoal.protocol.routing;

import dev.shoal.protocol.hashing.WireHashes;

/**
 * The format of a {@link GroupTable}, which programs of different releases must agree on.
 *
 * <p>Only 32 bits of a hash are kept. The first 16 choose a shard. The other 16 are the
 * <em>tag</em>, which an entry holds above a group of 12 bits and a counter of 4. A shard is an
 * array of entries in the order of their tags. In a table of ten million, about one absent hash in
 * 400 is taken for another.
 */
public final class GroupEntries {
  public static final int SHARDS = 1 << 16;
  public static final int GROUPS = 1 << 12;
  public static final int NO_GROUP = -1;

  private static final int TAG_BITS = 16;
  private static final int COUNTER_BITS = 4;

  private GroupEntries() {}

  /** Returns the 32 bits that stand for a hash. They are mixed, as a key's hash has a structure. */
  public static int fingerprint(long hash) {
    return (int) (WireHashes.mix(hash) >>> Integer.SIZE);
  }

  public static int shardOf(int fingerprint) {
    return fingerprint >>> TAG_BITS;
  }

  public static int tagOf(int fingerprint) {
    return (short) fingerprint;
  }

  public static int entry(int tag, int group, int counter) {
    return tag << TAG_BITS | group << COUNTER_BITS | counter;
  }

  public static int tag(int entry) {
    return entry >> TAG_BITS;
  }

  public static int group(int entry) {
    return (entry >>> COUNTER_BITS) & (GROUPS - 1);
  }

  public static int counter(int entry) {
    return entry & ((1 << COUNTER_BITS) - 1);
  }

  /**
   * Returns the position of a tag among a shard's first {@code size} entries. If it is absent, the
   * result is the bitwise complement of where it belongs. Tags are uniformly distributed, so the
   * search starts where the tag is expected, and usually ends within a cache line of there.
   */
  public static int find(int[] shard, int size, int tag) {
    int at = (int) (((long) (tag - Short.MIN_VALUE) * size) >>> TAG_BITS);
    while (at > 0 && tag(shard[at - 1]) >= tag) {
      at--;
    }
    while (at < size && tag(shard[at]) < tag) {
      at++;
    }
    return at < size && tag(shard[at]) == tag ? at : ~at;
  }
}
