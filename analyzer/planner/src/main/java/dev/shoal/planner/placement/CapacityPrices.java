package dev.shoal.planner.placement;

import java.util.Arrays;

/** Sets each node's rent to the price at which the objects that bid for its room just fill it. */
public final class CapacityPrices {
  /** Room is never free: of two plans that both fit, the one with fewer copies ages better. */
  static final float LEAST = 0.25f;

  private static final int ROUNDS = 2;
  private static final double LEAST_READ_SHARE = 0.2;

  /** Among many objects, an even sample of about so many bids for its share of the room. */
  private static final int BIDDERS = 4096;

  private final ObjectDemand demand;
  private final BidHistogram[] bids;
  private final int stride;
  private final int rounds;
  private final double room;

  /** With {@code even}, all nodes have the rent at which the fleet as a whole is full. */
  public CapacityPrices(ObjectDemand demand, boolean even) {
    rounds = even ? 0 : ROUNDS;
    this.demand = demand;
    stride = Math.max(1, demand.objects / BIDDERS) | 1;
    double sampled = 0;
    double all = 0;
    for (int object = 0; object < demand.objects; object++) {
      all += demand.space[object];
      sampled += object % stride == 0 ? demand.space[object] : 0;
    }
    room = stride == 1 ? demand.room : demand.room * sampled / all;
    bids = new BidHistogram[demand.nodes];
    Arrays.setAll(bids, _ -> new BidHistogram());
  }

  /** What it costs to keep one unit of the least read objects away from their readers. */
  public static float ofDisplacing(ObjectDemand demand) {
    BidHistogram bids = new BidHistogram();
    double all = 0;
    for (int object = 0; object < demand.objects; object++) {
      bids.add(demand.total[object], demand.space[object]);
      all += demand.total[object] > 0 ? demand.space[object] : 0;
    }
    return bids.clearingPrice((1 - LEAST_READ_SHARE) * all);
  }

  /** Sets the rents from the present demand alone. */
  public void settle() {
    // Nodes that only outbid each other would creep towards a high rent, so all start from it.
    Arrays.fill(demand.rent, Math.max(LEAST, fleetWideRent()));
    for (int round = 0; round < rounds; round++) {
      auction();
    }
  }

  /** Moves the rents half way to those of the present demand, so that they do not swing. */
  public void adjust() {
    float[] before = demand.rent.clone();
    settle();
    for (int node = 0; node < before.length; node++) {
      demand.rent[node] = (demand.rent[node] + before[node]) / 2;
    }
  }

  private float fleetWideRent() {
    BidHistogram all = bids[0];
    all.clear();

    for (int object = 0; object < demand.objects; object += stride) {
      int row = object * demand.nodes;
      float most = 0;
      for (int node = 0; node < demand.nodes; node++) {
        float reads = demand.reads[row + node];
        all.add(ObjectDemand.least(most, reads) - demand.upkeep[object], demand.space[object]);
        most = reads > most ? reads : most;
      }
      all.add((demand.missPrice - 1) * demand.total[object] + most, demand.space[object]);
    }
    return all.clearingPrice(room * demand.nodes);
  }

  /** Each object bids what a copy on each node would save it, given the other nodes' rents. */
  private void auction() {
    int nodes = demand.nodes;
    float[] paid = new float[nodes];
    Arrays.stream(bids).forEach(BidHistogram::clear);
    for (int object = 0; object < demand.objects; object += stride) {
      float spares = 0;
      float best = Float.MAX_VALUE;
      float second = Float.MAX_VALUE;
      int bestNode = 0;
      for (int node = 0; node < nodes; node++) {
        float charge = demand.charge(object, node);
        paid[node] =
            ObjectDemand.least(demand.reads[object * nodes + node], demand.upkeep[object] + charge);
        spares += paid[node];
        float asFirstCopy = charge - paid[node];
        if (asFirstCopy < best) {
          second = best;
          best = asFirstCopy;
          bestNode = node;
        } else {
          second = ObjectDemand.least(second, asFirstCopy);
        }
      }
      float missed = demand.missPrice * demand.total[object] - spares;
      for (int node = 0; node < nodes; node++) {
        float elsewhere = demand.reads[object * nodes + node] + (node == bestNode ? second : best);
        float saved =
            ObjectDemand.least(missed + paid[node], elsewhere) - demand.fetch(object, node);
        bids[node].add(saved, demand.space[object]);
      }
    }
    for (int node = 0; node < nodes; node++) {
      demand.rent[node] = Math.max(LEAST, bids[node].clearingPrice(room));
    }
  }
}
