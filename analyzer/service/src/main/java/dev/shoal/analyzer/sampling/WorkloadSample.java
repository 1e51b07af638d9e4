package dev.shoal.analyzer.sampling;

import dev.shoal.planner.model.Workload;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;

/** A workload, with the hashes that its numbers stand for. Immutable. */
public final class WorkloadSample {
  public static final WorkloadSample EMPTY = new SampleBuilder().build();

  private final Workload workload;
  private final long[] requestTypes;
  private final long[] keys;

  WorkloadSample(Workload workload, long[] requestTypes, long[] keys) {
    this.workload = workload;
    this.requestTypes = requestTypes;
    this.keys = keys;
  }

  public Workload workload() {
    return workload;
  }

  public long requestType(int request) {
    return requestTypes[request];
  }

  public long key(int object) {
    return keys[object];
  }

  /** The share of the reads that were made by the given request types. */
  public double shareOfReads(LongPredicate isIncluded) {
    double included =
        IntStream.range(0, requestTypes.length)
            .filter(request -> isIncluded.test(requestTypes[request]))
            .mapToDouble(workload::load)
            .sum();
    return included / Math.max(1, workload.reads());
  }

  public static WorkloadSample sum(
      WorkloadSample first, double firstWeight, WorkloadSample second, double secondWeight) {
    return new SampleBuilder().add(first, firstWeight).add(second, secondWeight).build();
  }

  /**
   * Returns this sample's workload in the other's numbering, so that the other's plans can be
   * scored on it. Request types and objects that the other lacks are left out.
   */
  public Workload numberedAs(WorkloadSample other) {
    return new SampleBuilder().add(other, 0).addKnown(this).build().workload();
  }

  /** This sample if it fits, and otherwise its {@link #busiest} part. */
  public WorkloadSample within(SampleLimits limits) {
    return workload.objects() <= limits.objects() ? this : busiest(limits);
  }

  /**
   * Returns the busiest request types, as many as fit, with the objects that they read. Once the
   * limit on objects is reached, further request types keep only their reads of the objects already
   * kept, which still shows who shares those.
   */
  public WorkloadSample busiest(SampleLimits limits) {
    int[] byLoad = new int[workload.requests()];
    Arrays.setAll(byLoad, request -> request);
    IntArrays.stableSort(byLoad, (a, b) -> Double.compare(workload.load(b), workload.load(a)));
    SampleBuilder kept = new SampleBuilder();
    BitSet keptObjects = new BitSet();
    SampleLimits anyObjects =
        new SampleLimits(limits.requestTypes(), Integer.MAX_VALUE, limits.entries());
    for (int request : byLoad) {
      if (workload.load(request) < SampleLimits.MIN_COUNT || kept.reaches(anyObjects)) {
        break;
      }
      for (int entry = workload.firstEntry(request);
          entry < workload.firstEntry(request + 1);
          entry++) {
        int object = workload.object(entry);
        if (workload.reads(entry) >= SampleLimits.MIN_COUNT
            && !kept.reaches(keptObjects.get(object) ? anyObjects : limits)) {
          kept.read(requestTypes[request], keys[object], workload.reads(entry));
          keptObjects.set(object);
        }
      }
    }
    keptObjects.stream()
        .forEach(
            object -> kept.describe(keys[object], workload.bytes(object), workload.writes(object)));
    return kept.build();
  }
}
