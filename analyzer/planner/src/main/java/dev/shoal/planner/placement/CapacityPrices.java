package dev.shoal.planner.placement;

import java.util.Arrays;

/**
 * Finds each node's capacity price: the price of a unit of room at which the objects that are worth
 * that much just fill the node. The prices are the Lagrange multipliers of the nodes' capacity
 * limits, as in Everett, <i>Generalized Lagrange Multiplier Method for Solving Problems of Optimum
 * Allocation of Resources</i> (1963). They are approximated by a few rounds of bidding, and stored
 * in the {@link PlacementCostModel}.
 */
public final class CapacityPrices {
  /**
   * Room always has at least this price. Of two plans that both fit, the one with fewer copies then
   * wins, and it holds up better as the traffic changes.
   */
  static final float MIN_PRICE = 0.25f;

  private static final int ROUNDS = 2;
  private static final double COLDEST_SHARE = 0.2;

  /**
   * If there are many objects, only an evenly spaced sample of roughly this many takes part in the
   * bidding, and it bids for a proportional share of the room.
   */
  private static final int SAMPLED_BIDDERS = 4096;

  private final PlacementCostModel costModel;
  private final BidHistogram[] bids;
  private final int stride;
  private final int rounds;
  private final double room;

  /**
   * With {@code uniform}, all nodes get the same price: the one at which the fleet as a whole is
   * full.
   */
  public CapacityPrices(PlacementCostModel costModel, boolean uniform) {
    rounds = uniform ? 0 : ROUNDS;
    this.costModel = costModel;
    stride = Math.max(1, costModel.objects / SAMPLED_BIDDERS) | 1;
    double sampled = 0;
    double all = 0;
    for (int object = 0; object < costModel.objects; object++) {
      all += costModel.space[object];
      sampled += object % stride == 0 ? costModel.space[object] : 0;
    }
    room = stride == 1 ? costModel.room : costModel.room * sampled / all;
    bids = new BidHistogram[costModel.nodes];
    Arrays.setAll(bids, _ -> new BidHistogram());
  }

  /**
   * The cost in remote reads, per unit of room, of moving objects away from their readers, judged
   * at the edge of the least read fifth of the space.
   */
  public static float ofDisplacing(PlacementCostModel costModel) {
    BidHistogram bids = new BidHistogram();
    double all = 0;
    for (int object = 0; object < costModel.objects; object++) {
      bids.add(costModel.total[object], costModel.space[object]);
      all += costModel.total[object] > 0 ? costModel.space[object] : 0;
    }
    return bids.clearingPrice((1 - COLDEST_SHARE) * all);
  }

  /** Sets the prices from the present demand, whatever they were before. */
  public void settle() {
    // Starting from zero, the nodes' prices would rise only a little each round, as objects turn to
    // whichever node is cheaper. So all start from the fleet-wide price.
    Arrays.fill(costModel.capacityPrice, Math.max(MIN_PRICE, fleetWidePrice()));
    for (int round = 0; round < rounds; round++) {
      auction();
    }
  }

  /**
   * Moves the prices half way to those of the present demand. The damping keeps them from
   * oscillating.
   */
  public void adjust() {
    float[] before = costModel.capacityPrice.clone();
    settle();
    for (int node = 0; node < before.length; node++) {
      costModel.capacityPrice[node] = (costModel.capacityPrice[node] + before[node]) / 2;
    }
  }

  private float fleetWidePrice() {
    BidHistogram all = bids[0];
    all.clear();

    for (int object = 0; object < costModel.objects; object += stride) {
      int row = object * costModel.nodes;
      float most = 0;
      for (int node = 0; node < costModel.nodes; node++) {
        float reads = costModel.reads[row + node];
        all.add(
            PlacementCostModel.min(most, reads) - costModel.writeCost[object],
            costModel.space[object]);
        most = reads > most ? reads : most;
      }
      all.add((costModel.missPrice - 1) * costModel.total[object] + most, costModel.space[object]);
    }
    return all.clearingPrice(room * costModel.nodes);
  }

  /**
   * One round of bidding. Each object bids what a copy on each node would save it, given the other
   * nodes' prices, and each node takes the price at which it is just full.
   */
  private void auction() {
    int nodes = costModel.nodes;
    float[] paid = new float[nodes];
    Arrays.stream(bids).forEach(BidHistogram::clear);
    for (int object = 0; object < costModel.objects; object += stride) {
      float spares = 0;
      float best = Float.MAX_VALUE;
      float second = Float.MAX_VALUE;
      int bestNode = 0;
      for (int node = 0; node < nodes; node++) {
        float charge = costModel.charge(object, node);
        paid[node] =
            PlacementCostModel.min(
                costModel.reads[object * nodes + node], costModel.writeCost[object] + charge);
        spares += paid[node];
        float asFirstCopy = charge - paid[node];
        if (asFirstCopy < best) {
          second = best;
          best = asFirstCopy;
          bestNode = node;
        } else {
          second = PlacementCostModel.min(second, asFirstCopy);
        }
      }
      float missed = costModel.missPrice * costModel.total[object] - spares;
      for (int node = 0; node < nodes; node++) {
        float elsewhere =
            costModel.reads[object * nodes + node] + (node == bestNode ? second : best);
        float saved =
            PlacementCostModel.min(missed + paid[node], elsewhere) - costModel.fetch(object, node);
        bids[node].add(saved, costModel.space[object]);
      }
    }
    for (int node = 0; node < nodes; node++) {
      costModel.capacityPrice[node] = Math.max(MIN_PRICE, bids[node].clearingPrice(room));
    }
  }
}
