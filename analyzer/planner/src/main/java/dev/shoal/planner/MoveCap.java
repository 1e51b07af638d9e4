package dev.shoal.planner;

import dev.shoal.planner.model.CopyMovement;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import dev.shoal.planner.placement.CopyPlacer;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.stream.IntStream;

/**
 * Cuts a plan down to the bytes that it may move. Nodes fetch whatever they are asked for, so
 * dropping placements is not enough, and fewer routes must change. Request types are ordered by how
 * much of their reads the new node can already serve, and a binary search finds how many of them
 * can take their new routes. Later plans move the rest.
 */
record MoveCap(PlanningProblem problem, Plan current) {
  private static final int SEARCH_STEPS = 6;

  Plan apply(Plan wanted) {
    if (problem.maxBytesMoved() == FleetCapacity.UNLIMITED || fits(wanted)) {
      return wanted;
    }
    int[] order = cheapestFirst(wanted.routes());
    Plan best = moving(wanted, order, 0);
    int low = 0;
    int high = order.length;
    for (int i = 0; i < SEARCH_STEPS; i++) {
      int middle = (low + high) / 2;
      Plan tried = moving(wanted, order, middle);
      if (fits(tried)) {
        best = tried;
        low = middle;
      } else {
        high = middle;
      }
    }
    trim(best.placement());
    return best;
  }

  private boolean fits(Plan plan) {
    return bytesMoved(plan.placement()) <= problem.maxBytesMoved();
  }

  private long bytesMoved(Placement placement) {
    return CopyMovement.between(current.placement(), placement, problem.workload()).bytes();
  }

  private int[] cheapestFirst(RouteTable wanted) {
    Workload workload = problem.workload();
    double[] heldShare = new double[workload.requests()];
    int[] order =
        IntStream.range(0, heldShare.length).filter(each -> wanted.split(each) > 0).toArray();
    for (int request : order) {
      heldShare[request] =
          current.localReads(workload, request)[wanted.node(request, 0)] / workload.load(request);
    }
    IntArrays.stableSort(order, (a, b) -> Double.compare(heldShare[b], heldShare[a]));
    return order;
  }

  /** The plan in which only the first {@code count} request types take their new routes. */
  private Plan moving(Plan wanted, int[] order, int count) {
    RouteTable routes = new RouteTable(wanted.routes().requests());
    for (int i = 0; i < order.length; i++) {
      int[] nodes = i < count ? wanted.routes().sharing(order[i]) : staying(order[i]);
      routes.set(order[i], nodes, nodes.length);
    }
    Placement placement = CopyPlacer.place(problem, routes, current.placement(), 1);
    for (int object = 0; object < placement.objects(); object++) {
      placement.setLifetime(object, wanted.placement().lifetime(object));
    }
    return new Plan(routes, placement);
  }

  /**
   * The nodes of a request type that does not move. One that has no route yet is taken to be on the
   * node that can serve most of its reads.
   */
  private int[] staying(int request) {
    if (current.routes().split(request) > 0) {
      return current.routes().sharing(request);
    }
    double[] local = current.localReads(problem.workload(), request);
    int best = request % local.length;
    for (int node = 0; node < local.length; node++) {
      best = local[node] > local[best] ? node : best;
    }
    return new int[] {best};
  }

  /**
   * Removes new copies until the cap is met, because even the old routes may call for more than it
   * allows.
   */
  private void trim(Placement placement) {
    Placement held = current.placement();
    long excess = bytesMoved(placement) - problem.maxBytesMoved();
    for (int object = placement.objects() - 1; object >= 0 && excess > 0; object--) {
      for (int node : placement.holders(object)) {
        if (held.copies(object) > 0 && !held.holds(node, object)) {
          placement.remove(node, object);
          excess -= problem.workload().bytes(object);
        }
      }
    }
  }
}
