package dev.shoal.planner.model;

/** Where request types go, and where objects live. */
public record Plan(RouteTable routes, Placement placement) {
  /** How many of a request type's reads each node could serve from its own copies. */
  public double[] localReads(Workload workload, int request) {
    double[] local = new double[placement.nodes()];
    for (int entry = workload.firstEntry(request);
        entry < workload.firstEntry(request + 1);
        entry++) {
      placement.creditHolders(workload.object(entry), workload.reads(entry), local);
    }
    return local;
  }

  /** The state of a fleet that has no routes and holds nothing. */
  public static Plan none(PlanningProblem problem) {
    Workload workload = problem.workload();
    return new Plan(
        new RouteTable(workload.requests()), new Placement(workload.objects(), problem.nodes()));
  }
}
