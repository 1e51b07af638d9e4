package dev.shoal.planner;

import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Appends to each route the nodes that requests should spill to when its own nodes are busy, ranked
 * by how many of the request type's reads they can serve locally.
 */
final class SpillRanker {
  private static final int MAX_SPILL_NODES = 3;

  private SpillRanker() {}

  static Plan rank(Workload workload, Plan plan) {
    RouteTable routes = new RouteTable(workload.requests());
    for (int request = 0; request < workload.requests(); request++) {
      int split = plan.routes().split(request);
      if (split > 0) {
        IntArrayList ranked = new IntArrayList(plan.routes().sharing(request));
        addSpillNodes(ranked, plan.localReads(workload, request));
        routes.set(request, ranked.toIntArray(), split);
      }
    }
    return new Plan(routes, plan.placement());
  }

  /** A node that holds nothing of a request type is no better than any other, and is left out. */
  private static void addSpillNodes(IntArrayList ranked, double[] localReads) {
    for (int node : ranked) {
      localReads[node] = 0;
    }
    for (int i = 0; i < MAX_SPILL_NODES; i++) {
      int best = 0;
      for (int node = 1; node < localReads.length; node++) {
        best = localReads[node] > localReads[best] ? node : best;
      }
      if (localReads[best] == 0) {
        return;
      }
      ranked.add(best);
      localReads[best] = 0;
    }
  }
}
