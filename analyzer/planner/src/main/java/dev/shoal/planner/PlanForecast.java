package dev.shoal.planner;

import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.ReplicationPolicy;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import dev.shoal.planner.placement.CopyPlacer;
import java.util.SplittableRandom;

/**
 * What a plan would do for traffic that it was not made from. On its own window every new plan
 * looks better than the one in force, having fitted that window's accidents.
 *
 * @param problem all the traffic, which nodes adapt their content to whatever the plan
 * @param training its earlier part, numbered alike
 * @param trial its later part, which is scored
 * @param keysSeen whether a sidecar sees a request's keys, and so can send one that has no route to
 *     where most of them are placed
 */
public record PlanForecast(
    PlanningProblem problem, Workload training, Workload trial, boolean keysSeen) {
  /** Where nodes admit and evict by what is read. */
  public PlanScore of(Plan plan) {
    RouteTable routes = withStrays(plan);
    Placement live = CopyPlacer.place(problem, routes);
    PlanScore settled = PlanScore.of(problem.with(trial), new Plan(routes, live));
    double fetched =
        Math.min(settled.local(), newCopies(routes, live) / Math.max(1, trial.reads()));
    return new PlanScore(
        settled.local() - fetched,
        settled.remote() + fetched,
        settled.miss(),
        settled.cost() + fetched,
        settled.load());
  }

  /** The same, where nodes keep to the plan's copies, and hold one of whatever else fits. */
  public PlanScore ofCopies(Plan plan) {
    RouteTable routes = withStrays(plan);
    PlanningProblem single = problem.with(ReplicationPolicy.NONE);
    Placement held =
        CopyPlacer.around(plan.placement(), single, routes, Plan.none(problem).placement(), 0);
    return PlanScore.of(problem.with(trial), new Plan(routes, held));
  }

  /** The copies that only the trial asks for. The first read of each is not local. */
  private double newCopies(RouteTable routes, Placement live) {
    Placement readBefore = readWhere(training, routes);
    Placement readInTrial = readWhere(trial, routes);
    int copies = 0;
    for (int object = 0; object < live.objects(); object++) {
      for (int node : live.holders(object)) {
        copies += readInTrial.holds(node, object) && !readBefore.holds(node, object) ? 1 : 0;
      }
    }
    return copies;
  }

  private Placement readWhere(Workload workload, RouteTable routes) {
    Placement read = new Placement(workload.objects(), problem.nodes());
    for (int request = 0; request < workload.requests(); request++) {
      for (int node : routes.sharing(request)) {
        for (int pin = workload.firstPin(request); pin < workload.firstPin(request + 1); pin++) {
          read.add(node, workload.object(pin));
        }
      }
    }
    return read;
  }

  /** Sends the request types that have no route where a sidecar would. */
  private RouteTable withStrays(Plan plan) {
    Workload workload = problem.workload();
    RouteTable routes = new RouteTable(workload.requests());
    SplittableRandom hash = new SplittableRandom(0);
    for (int request = 0; request < workload.requests(); request++) {
      int node = hash.nextInt(problem.nodes());
      if (plan.routes().split(request) > 0) {
        routes.set(request, plan.routes().sharing(request), plan.routes().split(request));
        continue;
      }
      if (keysSeen) {
        double[] local = plan.localReads(workload, request);
        for (int other = 0; other < local.length; other++) {
          node = local[other] > local[node] ? other : node;
        }
      }
      routes.set(request, new int[] {node}, 1);
    }
    return routes;
  }
}
