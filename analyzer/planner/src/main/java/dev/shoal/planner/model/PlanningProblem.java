package dev.shoal.planner.model;

/**
 * The input to planning: the traffic, the fleet, and the rules and prices by which a plan is
 * judged.
 *
 * @param maxBytesMoved the most that nodes may have to fetch from each other for one plan
 */
public record PlanningProblem(
    Workload workload,
    FleetCapacity fleet,
    PlannedReplication replication,
    CostWeights prices,
    long maxBytesMoved) {
  public PlanningProblem(
      Workload workload, FleetCapacity fleet, PlannedReplication replication, CostWeights prices) {
    this(workload, fleet, replication, prices, FleetCapacity.UNLIMITED);
  }

  public int nodes() {
    return fleet.nodes();
  }

  public PlanningProblem with(Workload other) {
    return new PlanningProblem(other, fleet, replication, prices, maxBytesMoved);
  }

  public PlanningProblem with(PlannedReplication other) {
    return new PlanningProblem(workload, fleet, other, prices, maxBytesMoved);
  }
}
