package dev.shoal.analyzer.sampling;

import dev.shoal.planner.model.Workload;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.BitSet;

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

  public static WorkloadSample sum(
      WorkloadSample first, double firstWeight, WorkloadSample second, double secondWeight) {
    return new SampleBuilder().add(first, firstWeight).add(second, secondWeight).build();
  }

  /** What of this sample the other knows, as a workload that the other's plans can be scored on. */
  public Workload numberedAs(WorkloadSample other) {
    return new SampleBuilder().add(other, 0).addKnown(this).build().workload();
  }

  /** This sample if it fits, and otherwise its {@link #busiest} part. */
  public WorkloadSample within(SampleLimits bounds) {
    return workload.objects() <= bounds.objects() ? this : busiest(bounds);
  }

  /**
   * The busiest request types, as many as fit, with the objects that they read. Once no more
   * objects fit, further types keep their reads of those, which is what shows who shares them.
   */
  public WorkloadSample busiest(SampleLimits bounds) {
    int[] byLoad = new int[workload.requests()];
    Arrays.setAll(byLoad, request -> request);
    IntArrays.stableSort(byLoad, (a, b) -> Double.compare(workload.load(b), workload.load(a)));
    SampleBuilder kept = new SampleBuilder();
    BitSet keptObjects = new BitSet();
    SampleLimits anyObjects =
        new SampleLimits(bounds.requestTypes(), Integer.MAX_VALUE, bounds.pins());
    for (int request : byLoad) {
      if (workload.load(request) < SampleLimits.FAINTEST || kept.reaches(anyObjects)) {
        break;
      }
      for (int pin = workload.firstPin(request); pin < workload.firstPin(request + 1); pin++) {
        int object = workload.object(pin);
        if (workload.reads(pin) >= SampleLimits.FAINTEST
            && !kept.reaches(keptObjects.get(object) ? anyObjects : bounds)) {
          kept.read(requestTypes[request], keys[object], workload.reads(pin));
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
