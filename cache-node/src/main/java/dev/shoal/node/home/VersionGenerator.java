package dev.shoal.node.home;

import dev.shoal.node.messaging.EventContext;
import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;

/**
 * Makes versions and lease tokens: the view's number, then a count. A slot's later home always acts
 * under a later view, so a key's stamps grow and are never reused.
 */
final class VersionGenerator {
  private static final int COUNT_BITS = 40;

  private final EventContext turn;

  /** By slot, which keeps neighbours in the directory close enough to pack well. */
  private final Int2LongMap last = new Int2LongOpenHashMap();

  private final long first;

  private VersionGenerator(EventContext turn, long first) {
    this.turn = turn;
    this.first = first;
  }

  VersionGenerator(EventContext turn) {
    this(turn, 0);
  }

  /** For tokens that must differ from versions which something else counts in the same way. */
  static VersionGenerator inUpperHalf(EventContext turn) {
    return new VersionGenerator(turn, 1L << (COUNT_BITS - 1));
  }

  long next(long hash) {
    int slot = WireHashes.slotOf(hash);
    long stamp = Math.max(last.get(slot), (long) turn.roster().number() << COUNT_BITS | first) + 1;
    last.put(slot, stamp);
    return stamp;
  }
}
