package dev.shoal.bench.planning;

import dev.shoal.cache.v1.Outcome;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.Arrays;

/**
 * The caches of a large fleet, as cheaply as they can be modelled. Each node is a direct-mapped
 * table of object numbers, and keeps a copy of whatever it reads.
 */
final class DirectMappedFleet {
  private final int[][] cells;
  private final int[] items;
  private final byte[] copies;
  private final double[] readsByNode;
  private double remote;
  private double missed;

  DirectMappedFleet(int nodes, int capacityItems, int objects) {
    cells = new int[nodes][capacityItems];
    items = new int[nodes];
    copies = new byte[objects + 1];
    readsByNode = new double[nodes];
  }

  /** Objects are numbered from 1. */
  Outcome read(int node, int object) {
    int[] cache = cells[node];
    int cell =
        (int)
            Math.unsignedMultiplyHigh(
                WireHashes.mix(object + ((long) node << Integer.SIZE)), cache.length);
    readsByNode[node]++;
    if (cache[cell] == object) {
      return Outcome.OUTCOME_LOCAL;
    }
    items[node] += cache[cell] == 0 ? 1 : 0;
    copies[cache[cell]]--;
    cache[cell] = object;
    boolean heldElsewhere = copies[object]++ != 0;
    remote += heldElsewhere ? 1 : 0;
    missed += heldElsewhere ? 0 : 1;
    return heldElsewhere ? Outcome.OUTCOME_REMOTE : Outcome.OUTCOME_MISS;
  }

  Usage usage(int node) {
    return Usage.newBuilder().setItems(items[node]).setCapacityItems(cells[node].length).build();
  }

  /** Returns the score of the reads since the last call. */
  PlanScore takeScore() {
    PlanScore score = PlanScore.ofCounts(remote, missed, 0, readsByNode, CostWeights.DEFAULT);
    Arrays.fill(readsByNode, 0);
    remote = 0;
    missed = 0;
    return score;
  }
}
