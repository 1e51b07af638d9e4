package dev.shoal.planner.model;

import java.util.Arrays;

/**
 * How well a fleet serves its reads, as measured or as predicted.
 *
 * @param local the share of reads that the node which was asked serves itself, from 0 to 1
 * @param remote the share that another node serves
 * @param miss the share that no node serves
 * @param cost the cost per read, by {@link CostWeights}
 * @param load the busiest node's reads over the mean
 */
public record PlanScore(double local, double remote, double miss, double cost, double load) {
  /**
   * Computes a score from counts of reads, and of the copies beyond the first that writes had to
   * reach.
   */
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

  /** Converts this score's cost from one set of prices to another. */
  public PlanScore repriced(CostWeights from, CostWeights to) {
    double extraCopies = Math.max(0, cost - remote - from.miss() * miss) / from.extraCopy();
    return new PlanScore(
        local, remote, miss, remote + to.miss() * miss + to.extraCopy() * extraCopies, load);
  }

  /**
   * The cost per read, with the busiest node's reads beyond the given load counted as remote,
   * because sidecars spill them to other nodes.
   */
  public double costWithSpill(double spillLoad, int nodes) {
    return cost + Math.max(0, load - spillLoad) / nodes;
  }

  /**
   * Scores a plan on the problem's workload, supposing that nodes hold exactly its placement.
   * Request types that have no route are not counted.
   */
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
        for (int entry = workload.firstEntry(request);
            entry < workload.firstEntry(request + 1);
            entry++) {
          if (placement.copies(workload.object(entry)) == 0) {
            missed += (double) workload.reads(entry) / split;
          } else if (!placement.holds(node, workload.object(entry))) {
            remote += (double) workload.reads(entry) / split;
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
