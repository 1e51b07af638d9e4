package dev.shoal.cli.simulate;

import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.PlanScore;
import java.util.Arrays;

/** Counts how reads ended and what writes cost, for a whole fleet. */
final class CostCounters {
  private final double[] readsByNode;
  private double remote;
  private double missed;
  private double extraCopies;
  private double requests;
  private double crossingRequests;
  private double crossingRemote;

  CostCounters(int nodes) {
    readsByNode = new double[nodes];
  }

  void read(int node, boolean heldHere, boolean heldAnywhere) {
    readsByNode[node]++;
    remote += !heldHere && heldAnywhere ? 1 : 0;
    missed += heldAnywhere ? 0 : 1;
  }

  void request(boolean crossesZones) {
    requests++;
    crossingRequests += crossesZones ? 1 : 0;
  }

  /** Notes that a holder in another zone served a read that is counted as remote. */
  void readAcrossZones() {
    crossingRemote++;
  }

  double crossingRequestShare() {
    return crossingRequests / Math.max(1, requests);
  }

  double crossingRemoteReadShare() {
    return crossingRemote / Math.max(1, remote);
  }

  void write(int copies) {
    extraCopies += Math.max(0, copies - 1);
  }

  void add(CostCounters other) {
    Arrays.setAll(readsByNode, node -> readsByNode[node] + other.readsByNode[node]);
    remote += other.remote;
    missed += other.missed;
    extraCopies += other.extraCopies;
    requests += other.requests;
    crossingRequests += other.crossingRequests;
    crossingRemote += other.crossingRemote;
  }

  /** Each node's reads divided by the mean of all nodes. */
  double[] loads() {
    double mean = Arrays.stream(readsByNode).average().orElseThrow();
    return Arrays.stream(readsByNode).map(reads -> mean > 0 ? reads / mean : 0).toArray();
  }

  PlanScore score() {
    return PlanScore.ofCounts(remote, missed, extraCopies, readsByNode, CostWeights.DEFAULT);
  }
}
