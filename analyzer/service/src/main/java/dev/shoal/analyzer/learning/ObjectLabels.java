package dev.shoal.analyzer.learning;

import dev.shoal.protocol.routing.GroupEntries;

/**
 * The labels of objects, which may be spread over the analyzer's replicas. Calls are therefore in
 * batches. Any label may be forgotten at any time.
 */
public interface ObjectLabels {
  int UNLABELLED = -1;

  /**
   * Returns each key's label and votes in the format of {@link GroupEntries}, or {@link
   * #UNLABELLED}.
   */
  int[] lookUp(long[] keyHashes);

  /** Casts one vote on each key, for the label at the same position. */
  void vote(long[] keyHashes, int[] labels);

  /** How many objects have each label. */
  int[] groupSizes();

  /** Forgets every label, and frees the memory. */
  void clear();
}
