package dev.shoal.planner.model;

/**
 * What things cost, where a local read costs 0 and a read from another node 1.
 *
 * @param miss a read that no node can serve
 * @param extraCopy each copy beyond the first that a write must reach
 */
public record CostWeights(double miss, double extraCopy) {
  public static final CostWeights DEFAULT = new CostWeights(5, 1);
}
