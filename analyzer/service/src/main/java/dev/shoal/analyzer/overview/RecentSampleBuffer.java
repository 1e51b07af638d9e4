package dev.shoal.analyzer.overview;

import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Samples;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.ArrayDeque;
import java.util.Deque;

/** The latest samples, numbered, so that any number of recorders can each take them once. */
final class RecentSampleBuffer {
  /** Half of the largest message. */
  private static final int MOST_BYTES = CacheApiLimits.MESSAGE_BYTES / 2;

  private final Deque<NodeReport> reports = new ArrayDeque<>();
  private long next;
  private long bytes;

  /** {@code first} is above 0, and far from the numbers of any earlier tape. */
  RecentSampleBuffer(long first) {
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
    // Many small reports take more memory than their size says.
    while (bytes > MOST_BYTES || reports.size() > 8 * CacheApiLimits.NODES) {
      bytes -= reports.removeFirst().getSerializedSize();
    }
  }

  void clear() {
    reports.clear();
    bytes = 0;
  }

  /** A recorder that has just come, with the cursor 0, starts from now. */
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
