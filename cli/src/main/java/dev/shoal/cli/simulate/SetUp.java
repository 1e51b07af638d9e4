package dev.shoal.cli.simulate;

import dev.shoal.cli.trace.Trace;
import dev.shoal.planner.model.Score;
import java.util.List;
import java.util.function.IntConsumer;

/** A way to run a fleet of caches. */
interface SetUp {
  /** Serves the next request of the trace. */
  void serve(Trace.Request request, Ledger ledger);

  /** Serves a whole trace, and scores all but its warm-up. */
  default Score run(Trace trace, int nodes, IntConsumer onServed) {
    Ledger ledger = new Ledger(nodes);
    List<Trace.Request> requests = trace.requests();
    for (int i = 0; i < requests.size(); i++) {
      if (i == trace.warmUp()) {
        ledger.clear();
      }
      serve(requests.get(i), ledger);
      onServed.accept(i + 1);
    }
    return ledger.score();
  }
}
