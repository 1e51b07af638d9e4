package dev.shoal.analyzer.overview;

import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Samples;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The samples of the latest reports, numbered in order. Each trace recorder keeps a cursor, so that
 * any number of them can each read every report once.
 */
final class TraceSampleBuffer {
  /** Half of the largest gRPC message, so that the whole buffer fits in one answer. */
  private static final int MAX_BYTES = CacheApiLimits.MESSAGE_BYTES / 2;

  /**
   * The count is limited too, because a small report takes far more heap than its serialized size.
   */
  private static final int MAX_REPORTS = 8 * CacheApiLimits.NODES;

  private final Deque<NodeReport> reports = new ArrayDeque<>();
  private long next;
  private long bytes;

  /**
   * {@code first} must be above 0, and far from the numbers that any earlier leader's buffer used.
   */
  TraceSampleBuffer(long first) {
    next = first;
  }

  void record(NodeReport report) {
    NodeReport samples =
        NodeReport.newBuilder()
            .addAllRequests(report.getRequestsList())
            .setWrites(report.getWrites())
            .setSampleWeight(report.getSampleWeight())
            .build();
    reports.add(samples);
    next++;
    bytes += samples.getSerializedSize();
    while (bytes > MAX_BYTES || reports.size() > MAX_REPORTS) {
      bytes -= reports.removeFirst().getSerializedSize();
    }
  }

  void clear() {
    reports.clear();
    bytes = 0;
  }

  /**
   * Returns the reports from {@code cursor} on, and says if some have been dropped. A new recorder
   * passes 0, and gets only a cursor for the present.
   */
  Samples since(long cursor) {
    long wanted = cursor == 0 ? 0 : next - cursor;
    boolean gap = wanted < 0 || wanted > reports.size();
    return Samples.newBuilder()
        .addAllReports(reports.stream().skip(gap ? 0 : reports.size() - wanted).toList())
        .setCursor(next)
        .setGap(gap)
        .build();
  }
}
