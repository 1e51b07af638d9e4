package dev.shoal.planner.model;

/** All that a plan is judged by. */
public record Problem(Workload workload, Fleet fleet, Replication replication, Prices prices) {
  public int nodes() {
    return fleet.nodes();
  }

  public Problem with(Workload other) {
    return new Problem(other, fleet, replication, prices);
  }
}
