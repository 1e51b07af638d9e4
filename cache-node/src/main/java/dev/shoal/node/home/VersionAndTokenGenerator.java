package dev.shoal.node.home;

import dev.shoal.fleet.v1.View;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;

/**
 * Generates versions and lease tokens. Each has a count of the views in its high bits and a counter
 * in its low bits. A slot's next home always acts under a later view, so a key's versions only grow
 * and are never reused.
 *
 * <p>A caller can outlive its fleet, and a new fleet counts its views from the start. So each
 * process starts its counters at a random point, and an old fleet's token or version is all but
 * certain to match none of the new one's.
 */
final class VersionAndTokenGenerator {
  private static final int COUNT_BITS = 40;

  /** The random start leaves most of each half of the range to count in. */
  private static final long START_MASK = (1L << (COUNT_BITS - 3)) - 1;

  private final EventContext context;

  /**
   * The last value for each slot. Counting by slot keeps the versions in a directory bucket close
   * together, so that their differences pack into few bytes.
   */
  private final Int2LongMap last = new Int2LongOpenHashMap();

  private final long first;

  private VersionAndTokenGenerator(EventContext context, long first) {
    this.context = context;
    this.first = first;
  }

  VersionAndTokenGenerator(EventContext context) {
    this(context, 0);
  }

  /**
   * Creates a generator that counts in the upper half of the range. In Snapshot mode the commit log
   * numbers versions in the lower half, and a token must never equal a version.
   */
  static VersionAndTokenGenerator inUpperHalf(EventContext context) {
    return new VersionAndTokenGenerator(context, 1L << (COUNT_BITS - 1));
  }

  long next(long hash) {
    int slot = WireHashes.slotOf(hash);
    View view = context.view().message();
    long views = (long) view.getNumber() - view.getAttachedOnlyViews();
    long start = first | (context.view().incarnation() & START_MASK);
    long version = Math.max(last.get(slot), views << COUNT_BITS | start) + 1;
    last.put(slot, version);
    return version;
  }
}
