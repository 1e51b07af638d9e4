package dev.shoal.cli.simulate;

import dev.shoal.cli.trace.Trace;
import dev.shoal.planner.model.PlanScore;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/** A way to run a fleet of caches. */
interface CachingScheme {
  /** A multiple of four, so that the warm-up ends where a stretch does. */
  int STRETCHES = 100;

  /** Serves the next request of the trace. */
  void serve(Trace.Request request, CostCounters ledger);

  /** Serves a whole trace, and scores all but its warm-up. */
  default SimulationResult run(Trace trace, int nodes, IntConsumer onServed) {
    List<Trace.Request> requests = trace.requests();
    CostCounters counted = new CostCounters(nodes);
    List<PlanScore> timeline = new ArrayList<>();
    for (int served = 0, stretch = 1; stretch <= STRETCHES; stretch++) {
      CostCounters ledger = new CostCounters(nodes);
      int first = served;
      for (; served < (long) requests.size() * stretch / STRETCHES; served++) {
        serve(requests.get(served), ledger);
      }
      if (first >= trace.warmUp()) {
        counted.add(ledger);
      }
      if (served > first) {
        timeline.add(ledger.score());
      }
      onServed.accept(served);
    }
    return new SimulationResult(counted, timeline);
  }
}
