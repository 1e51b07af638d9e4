package dev.shoal.cli.simulate;

import dev.shoal.planner.model.Prices;
import dev.shoal.planner.model.Score;
import java.util.Arrays;

/** Counts how reads ended and what writes cost, for a whole fleet. */
final class Ledger {
  private final double[] readsByNode;
  private double remote;
  private double missed;
  private double extraCopies;

  Ledger(int nodes) {
    readsByNode = new double[nodes];
  }

  void read(int node, boolean heldHere, int copies) {
    readsByNode[node]++;
    remote += !heldHere && copies > 0 ? 1 : 0;
    missed += copies == 0 ? 1 : 0;
  }

  void write(int copies) {
    extraCopies += Math.max(0, copies - 1);
  }

  void clear() {
    Arrays.fill(readsByNode, 0);
    remote = 0;
    missed = 0;
    extraCopies = 0;
  }

  Score score() {
    return Score.ofCounts(remote, missed, extraCopies, readsByNode, Prices.DEFAULT);
  }
}
