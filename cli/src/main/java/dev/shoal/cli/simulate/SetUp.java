package dev.shoal.cli.simulate;

import dev.shoal.cli.trace.Trace;
import dev.shoal.planner.model.Score;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/** A way to run a fleet of caches. */
interface SetUp {
  /** A multiple of four, so that the warm-up ends where a stretch does. */
  int STRETCHES = 100;

  /** Serves the next request of the trace. */
  void serve(Trace.Request request, Ledger ledger);

  /** Serves a whole trace, and scores all but its warm-up. */
  default Run run(Trace trace, int nodes, IntConsumer onServed) {
    List<Trace.Request> requests = trace.requests();
    Ledger counted = new Ledger(nodes);
    List<Score> timeline = new ArrayList<>();
    for (int served = 0, stretch = 1; stretch <= STRETCHES; stretch++) {
      Ledger ledger = new Ledger(nodes);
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
    return new Run(counted, timeline);
  }
}
