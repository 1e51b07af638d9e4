package dev.shoal.analyzer.sampling;

import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;

/**
 * Estimates how many different hashes were seen lately, and how often a hash is new, in bounded
 * memory. It follows a share of the hash space, which it halves whenever it is full, as in SHARDS
 * (Waldspurger and others, FAST 2015).
 */
final class RecentHashSketch {
  private static final int MAX_FOLLOWED = 8192;

  private final Long2LongOpenHashMap lastSeenMillis = new Long2LongOpenHashMap();

  /** A hash is followed if the bits of this mask are 0 once it has been mixed. */
  private long mask;

  /** Notes a hash, and returns how many new hashes it stands for, which is mostly 0. */
  long add(long hash, long nowMillis) {
    if (!isFollowed(hash)) {
      return 0;
    }
    int before = lastSeenMillis.size();
    lastSeenMillis.put(hash, nowMillis);
    long added = (lastSeenMillis.size() - before) * (mask + 1);
    while (lastSeenMillis.size() > MAX_FOLLOWED) {
      mask = 2 * mask + 1;
      lastSeenMillis.keySet().removeIf((long followed) -> !isFollowed(followed));
    }
    return added;
  }

  void forgetBefore(long millis) {
    lastSeenMillis.values().removeIf((long seen) -> seen < millis);
  }

  long distinct() {
    return lastSeenMillis.size() * (mask + 1);
  }

  private boolean isFollowed(long hash) {
    return (WireHashes.mix(hash) & mask) == 0;
  }
}
