package dev.shoal.planner.model;

/**
 * All that a plan is judged by.
 *
 * @param mostBytesMoved the most that nodes may have to fetch from each other for one plan
 */
public record Problem(
    Workload workload, Fleet fleet, Replication replication, Prices prices, long mostBytesMoved) {
  public Problem(Workload workload, Fleet fleet, Replication replication, Prices prices) {
    this(workload, fleet, replication, prices, Fleet.UNLIMITED);
  }

  public int nodes() {
    return fleet.nodes();
  }

  public Problem with(Workload other) {
    return new Problem(other, fleet, replication, prices, mostBytesMoved);
  }

  public Problem with(Replication other) {
    return new Problem(workload, fleet, other, prices, mostBytesMoved);
  }
}
