package dev.shoal.analyzer.sampling;

import dev.shoal.fleet.v1.RequestSample;

/** Counts the reads in a node's samples. */
public final class SampledReads {
  private SampledReads() {}

  /** The reads that a request type's sampled calls stand for, before the report's own weight. */
  public static long of(RequestSample sample) {
    long reads = Integer.toUnsignedLong(sample.getSkippedReads());
    for (int key = 0; key < sample.getReadsCount(); key++) {
      reads += Integer.toUnsignedLong(sample.getReads(key));
    }
    return reads;
  }
}
