package dev.shoal.analyzer.review;

import java.util.BitSet;
import java.util.Optional;

/** Asks a member, or the pod in a seat of one pool, which of some keys it holds. */
public interface HolderProbe {

  /** Returns a bit for each key, or empty if the member does not answer. */
  Optional<BitSet> heldBy(String member, long[] keyHashes);
}
