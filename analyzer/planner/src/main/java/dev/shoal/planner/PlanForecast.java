package dev.shoal.planner;

import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.planner.model.PlannedReplication;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import dev.shoal.planner.placement.CopyPlacer;
import java.util.SplittableRandom;

/**
 * Predicts how a plan does on traffic that it was not made from, which is hold-out validation.
 * Scored on its own training data, every new plan would beat the one in force, because it has been
 * fitted to that sample's noise.
 *
 * @param problem all the traffic, to which nodes adapt their content whatever the plan says
 * @param training the earlier part of that traffic, with the same numbering
 * @param trial the later part, on which the plan is scored
 * @param keysSeen whether a sidecar sees a request's keys, and so can send a request that has no
 *     route to where most of its keys are placed
 */
public record PlanForecast(
    PlanningProblem problem, Workload training, Workload trial, boolean keysSeen) {
  /**
   * Scores the plan for nodes that admit and evict copies by what is read, so that only its routes
   * matter.
   */
  public PlanScore of(Plan plan) {
    RouteTable routes = withDefaultRoutes(plan);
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

  /**
   * Scores the plan for nodes that keep its copies, and a single copy of any other object that
   * fits.
   */
  public PlanScore ofCopies(Plan plan) {
    RouteTable routes = withDefaultRoutes(plan);
    PlanningProblem single = problem.with(PlannedReplication.NONE);
    Placement held =
        CopyPlacer.around(plan.placement(), single, routes, Plan.none(problem).placement(), 0);
    return PlanScore.of(problem.with(trial), new Plan(routes, held));
  }

  /**
   * Counts the copies that are read on their node in the trial but not in training. The first read
   * of each has to fetch it, and so is not local.
   */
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
        for (int entry = workload.firstEntry(request);
            entry < workload.firstEntry(request + 1);
            entry++) {
          read.add(node, workload.object(entry));
        }
      }
    }
    return read;
  }

  /**
   * Returns the plan's routes, with each request type that has none sent where a sidecar would send
   * it.
   */
  private RouteTable withDefaultRoutes(Plan plan) {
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
