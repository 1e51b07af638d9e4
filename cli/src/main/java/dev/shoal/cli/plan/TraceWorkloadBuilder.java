package dev.shoal.cli.plan;

import dev.shoal.cli.trace.Trace;
import dev.shoal.planner.model.Workload;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.Arrays;

/** Turns a whole trace into the planner's workload, by counting its reads and writes. */
final class TraceWorkloadBuilder {
  private TraceWorkloadBuilder() {}

  /** Request types and objects keep the trace's numbers, and all objects are of one size. */
  static Workload of(Trace trace) {
    Int2IntOpenHashMap[] reads = new Int2IntOpenHashMap[trace.requestTypes().size()];
    Arrays.setAll(reads, _ -> new Int2IntOpenHashMap(4));
    int[] writes = new int[trace.keys().size()];
    for (Trace.Request request : trace.requests()) {
      request.reads().forEach(key -> reads[request.type()].addTo(key, 1));
      request.writes().forEach(key -> writes[key]++);
    }
    Workload.Builder workload = Workload.builder();
    Arrays.stream(writes).forEach(count -> workload.addObject(1, (float) count));
    for (Int2IntOpenHashMap ofType : reads) {
      ofType
          .int2IntEntrySet()
          .fastForEach(entry -> workload.read(entry.getIntKey(), (float) entry.getIntValue()));
      workload.endRequest();
    }
    return workload.build();
  }
}
