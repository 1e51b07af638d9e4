package dev.shoal.planner.model;

/**
 * All that a plan is judged by.
 *
 * @param mostBytesMoved the most that nodes may have to fetch from each other for one plan
 */
public record PlanningProblem(
    Workload workload,
    FleetCapacity fleet,
    ReplicationPolicy replication,
    CostWeights prices,
    long mostBytesMoved) {
  public PlanningProblem(
      Workload workload, FleetCapacity fleet, ReplicationPolicy replication, CostWeights prices) {
    this(workload, fleet, replication, prices, FleetCapacity.UNLIMITED);
  }

  public int nodes() {
    return fleet.nodes();
  }

  public PlanningProblem with(Workload other) {
    return new PlanningProblem(other, fleet, replication, prices, mostBytesMoved);
  }

  public PlanningProblem with(ReplicationPolicy other) {
    return new PlanningProblem(workload, fleet, other, prices, mostBytesMoved);
  }
}
