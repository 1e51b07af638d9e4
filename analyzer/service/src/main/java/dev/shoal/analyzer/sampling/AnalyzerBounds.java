package dev.shoal.analyzer.sampling;

import dev.shoal.protocol.routing.GroupTable;

/**
 * How much an analyzer may keep, which follows from its heap. A workload is either planned from
 * samples or learned in groups, so both may use the same memory.
 *
 * @param groupEntries the most entries of a plan's group table. The analyzer may have five copies:
 *     the learner's, the plans in force, pending and proposed, and one in Hazelcast.
 * @param objectLabels how many objects' labels one replica keeps
 */
public record AnalyzerBounds(SampleLimits samples, int groupEntries, long objectLabels) {
  private static final long MIB = 1 << 20;

  /** What Quarkus, Hazelcast and the reports in flight take, whatever the workload. */
  private static final long FIXED_BYTES = 85 * MIB;

  /** What is left of the heap that a pod has by default, less the collector's spare space. */
  private static final long DEFAULT_FREE_BYTES = 224 * MIB;

  /** Beyond this multiple of the default samples, a review would take too long. */
  private static final double MAX_SAMPLE_SCALE = 4;

  private static final double MIN_SCALE = 0.1;

  public static final AnalyzerBounds DEFAULT = ofHeap(FIXED_BYTES + DEFAULT_FREE_BYTES);

  public static AnalyzerBounds ofHeap(long heapBytes) {
    // Rounding gives the same bounds on every JVM, though they report a heap's size differently.
    double scale =
        Math.max(
            MIN_SCALE,
            Math.rint(20.0 * (double) (heapBytes - FIXED_BYTES) / DEFAULT_FREE_BYTES) / 20);
    double sampleScale = Math.min(scale, MAX_SAMPLE_SCALE);
    return new AnalyzerBounds(
        new SampleLimits(
            (int) (50_000 * sampleScale),
            (int) (200_000 * sampleScale),
            (int) (800_000 * sampleScale)),
        (int) Math.min(GroupTable.MAX_ENTRIES, 5_000_000 * scale),
        (long) (12_000_000 * scale));
  }
}
