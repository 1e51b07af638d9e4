package dev.shoal.analyzer.sampling;

import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.RequestSample;
import dev.shoal.fleet.v1.WriteSample;

/**
 * Sums the samples in the nodes' reports, in bounded memory. When it reaches its limits, it keeps
 * only the busiest request types that fit in half of them.
 */
public final class SampleAccumulator {
  private final SampleLimits limits;
  private SampleBuilder counts = new SampleBuilder();

  public SampleAccumulator(SampleLimits limits) {
    this.limits = limits;
  }

  public void add(NodeReport report) {
    double weight = report.getSampleWeight() > 1 ? report.getSampleWeight() : 1;
    for (RequestSample request : report.getRequestsList()) {
      add(request, weight, report.getUsage().getOverheadBytes());
    }
    WriteSample writes = report.getWrites();
    for (int i = 0; i < Math.min(writes.getKeysCount(), writes.getWritesCount()); i++) {
      counts.describe(writes.getKeys(i), SampleBuilder.UNKNOWN_BYTES, weight * writes.getWrites(i));
      makeRoom();
    }
  }

  public void add(WorkloadSample sample) {
    counts.add(sample, 1);
    makeRoom();
  }

  public WorkloadSample sample() {
    return counts.build();
  }

  private void add(RequestSample request, double weight, int overheadBytes) {
    for (int i = 0; i < Math.min(request.getKeysCount(), request.getReadsCount()); i++) {
      counts.read(request.getRequestType(), request.getKeys(i), weight * request.getReads(i));
      if (i < request.getSizesCount() && request.getSizes(i) > 0) {
        counts.describe(request.getKeys(i), request.getSizes(i) + overheadBytes, 0);
      }
    }
    makeRoom();
  }

  private void makeRoom() {
    if (counts.reaches(limits)) {
      counts = new SampleBuilder().add(counts.build().busiest(limits.half()), 1);
    }
  }
}
