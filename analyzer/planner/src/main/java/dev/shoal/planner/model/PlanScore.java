package dev.shoal.planner.model;

import java.util.Arrays;

/**
 * Shares of reads from 0 to 1, with the cost per read and the busiest node's reads over the mean.
 */
public record PlanScore(double local, double remote, double miss, double cost, double load) {
  /** From counts of reads, and of the copies beyond the first that writes had to reach. */
  public static PlanScore ofCounts(
      double remote, double missed, double extraCopies, double[] readsByNode, CostWeights prices) {
    double reads = Arrays.stream(readsByNode).sum();
    if (reads == 0) {
      return new PlanScore(0, 0, 0, 0, 1);
    }
    return new PlanScore(
        Math.max(0, reads - remote - missed) / reads,
        remote / reads,
        missed / reads,
        (remote + prices.miss() * missed + prices.extraCopy() * extraCopies) / reads,
        Arrays.stream(readsByNode).max().orElseThrow() * readsByNode.length / reads);
  }

  /** The same reads and writes, where this score's cost was at the prices {@code from}. */
  public PlanScore repriced(CostWeights from, CostWeights to) {
    double extraCopies = Math.max(0, cost - remote - from.miss() * miss) / from.extraCopy();
    return new PlanScore(
        local, remote, miss, remote + to.miss() * miss + to.extraCopy() * extraCopies, load);
  }

  /** The cost, where each read beyond a bearable load is taken to spill, and so to be remote. */
  public double burden(double bearableLoad, int nodes) {
    return cost + Math.max(0, load - bearableLoad) / nodes;
  }

  /** What the workload costs under a plan that is followed strictly, and routes all its reads. */
  public static PlanScore of(PlanningProblem problem, Plan plan) {
    Workload workload = problem.workload();
    Placement placement = plan.placement();
    double[] readsByNode = new double[problem.nodes()];
    double remote = 0;
    double missed = 0;
    for (int request = 0; request < workload.requests(); request++) {
      int split = plan.routes().split(request);
      for (int rank = 0; rank < split; rank++) {
        int node = plan.routes().node(request, rank);
        readsByNode[node] += workload.load(request) / split;
        for (int pin = workload.firstPin(request); pin < workload.firstPin(request + 1); pin++) {
          if (placement.copies(workload.object(pin)) == 0) {
            missed += (double) workload.reads(pin) / split;
          } else if (!placement.holds(node, workload.object(pin))) {
            remote += (double) workload.reads(pin) / split;
          }
        }
      }
    }
    double extraCopies = 0;
    for (int object = 0; object < workload.objects(); object++) {
      extraCopies += (double) workload.writes(object) * Math.max(0, placement.copies(object) - 1);
    }
    return ofCounts(remote, missed, extraCopies, readsByNode, problem.prices());
  }
}
