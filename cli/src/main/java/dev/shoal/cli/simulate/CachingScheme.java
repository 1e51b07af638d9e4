package dev.shoal.cli.simulate;

import dev.shoal.cli.trace.Trace;
import dev.shoal.planner.model.PlanScore;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/** A way to run a fleet of caches that can be simulated: Shoal itself, or a baseline. */
interface CachingScheme {
  /**
   * The number of equal segments into which a trace is cut for the timeline. It is a multiple of
   * four, so that the warm-up, which is the first quarter, ends where a segment does.
   */
  int SEGMENTS = 100;

  /** Serves the next request of the trace. */
  void serve(Trace.Request request, CostCounters counters);

  /**
   * Serves a whole trace, and scores all but its warm-up. The callback gets each segment's length.
   */
  default SimulationResult run(Trace trace, int nodes, IntConsumer onSegmentServed) {
    List<Trace.Request> requests = trace.requests();
    CostCounters counted = new CostCounters(nodes);
    List<PlanScore> timeline = new ArrayList<>();
    for (int served = 0, segment = 1; segment <= SEGMENTS; segment++) {
      CostCounters counters = new CostCounters(nodes);
      int first = served;
      for (; served < (long) requests.size() * segment / SEGMENTS; served++) {
        serve(requests.get(served), counters);
      }
      if (first >= trace.warmUpRequests()) {
        counted.add(counters);
      }
      if (served > first) {
        timeline.add(counters.score());
      }
      onSegmentServed.accept(served - first);
    }
    return new SimulationResult(counted, timeline);
  }
}
