package dev.shoal.analyzer.sampling;

import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.RequestSample;
import dev.shoal.fleet.v1.WriteSample;

/** Adds up the nodes' reports. When it is full it forgets the less busy half. */
public final class SampleAccumulator {
  private final SampleLimits bounds;
  private SampleBuilder counts = new SampleBuilder();

  public SampleAccumulator(SampleLimits bounds) {
    this.bounds = bounds;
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
    if (counts.reaches(bounds)) {
      counts = new SampleBuilder().add(counts.build().busiest(bounds.half()), 1);
    }
  }
}
