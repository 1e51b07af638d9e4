package dev.shoal.planner.placement;

import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import java.util.Arrays;

/**
 * How often each node reads each object, and what that costs.
 *
 * <p>Limited capacity makes each object's best placement depend on every other's. Lagrangian
 * relaxation removes that dependence, by replacing each node's limit with a <em>capacity price</em>
 * for each unit of its room. An object then independently takes the cheaper of two choices. It is
 * not cached and every read misses. Or it has a first copy somewhere, and a spare copy on each node
 * whose reads outweigh the price of the room and the cost of the writes.
 *
 * <p>That minimum takes one pass over the nodes, so the real cost of moving a request type is about
 * as cheap to compute as the change in an edge cut. {@link CapacityPrices} finds the prices at
 * which the nodes are just full.
 */
public final class PlacementCostModel {
  /** A cost of writes that is so high that no spare copy is ever worth it. */
  private static final float PROHIBITIVE_COST = 1e20f;

  private static final int DENSITY_SHIFT = 22;

  final int nodes;
  final int objects;
  final double room;

  /** The reads of each object on each node, at the index {@code object * nodes + node}. */
  final float[] reads;

  final float[] space;

  /** For each object, what its writes cost for each spare copy. */
  final float[] writeCost;

  /** For each object, its reads on all nodes together. */
  final float[] total;

  final float missPrice;
  final float[] capacityPrice;

  /**
   * Indexed as {@link #reads}: 1 where a copy would have to be fetched from another node. Empty if
   * fetching has no price.
   */
  private final byte[] absent;

  /**
   * How many of the workload's objects each object here stands for, which is more than 1 for a
   * bundle.
   */
  private final int[] bundleSize;

  private final float fetchPrice;
  private final float[] chargeHere;
  private final float[] readsHere;

  /**
   * Starts with no reads on any node.
   *
   * @param fetchPrice charged for each copy that would move. Loading an object that no node holds
   *     is free, and so is filling an empty node: any plan must do both.
   */
  public PlacementCostModel(PlanningProblem problem, Placement held, double fetchPrice) {
    this(
        problem.nodes(),
        problem.workload().objects(),
        problem.fleet().room(),
        (float) problem.prices().miss(),
        held.isEmpty() ? 0 : (float) fetchPrice);
    Workload workload = problem.workload();
    int[] copiesOn = held.copiesByNode();
    Arrays.fill(bundleSize, 1);
    for (int object = 0; object < objects; object++) {
      space[object] = problem.fleet().space(workload.bytes(object));
      writeCost[object] =
          switch (problem.replication()) {
            case NONE -> PROHIBITIVE_COST;
            case ALL_READERS -> 0;
            case COST_BASED -> (float) (workload.writes(object) * problem.prices().extraCopy());
          };
      for (int node = 0; node < nodes && absent.length > 0 && held.copies(object) > 0; node++) {
        absent[object * nodes + node] =
            (byte) (held.holds(node, object) || copiesOn[node] == 0 ? 0 : 1);
      }
    }
    for (int entry = 0; entry < workload.entries(); entry++) {
      total[workload.object(entry)] += workload.reads(entry);
    }
  }

  private PlacementCostModel(
      int nodes, int objects, double room, float missPrice, float fetchPrice) {
    this.nodes = nodes;
    this.objects = objects;
    this.room = room;
    this.missPrice = missPrice;
    this.fetchPrice = fetchPrice;
    reads = new float[Math.multiplyExact(objects, nodes)];
    absent = new byte[fetchPrice > 0 ? reads.length : 0];
    bundleSize = new int[objects];
    space = new float[objects];
    writeCost = new float[objects];
    total = new float[objects];
    capacityPrice = new float[nodes];
    chargeHere = new float[nodes];
    readsHere = new float[nodes];
  }

  /**
   * Returns a model in which each bundle of objects is a single object. If a bundle's objects have
   * the same readers and {@link #likeness}, it costs about what they would separately.
   */
  public PlacementCostModel bundled(int[] bundleOf, int bundles) {
    PlacementCostModel bundled =
        new PlacementCostModel(nodes, bundles, room, missPrice, fetchPrice);
    for (int object = 0; object < objects; object++) {
      int bundle = bundleOf[object];
      if (bundled.bundleSize[bundle] == 0 && absent.length > 0) {
        System.arraycopy(absent, object * nodes, bundled.absent, bundle * nodes, nodes);
      }
      bundled.bundleSize[bundle] += bundleSize[object];
      bundled.space[bundle] += space[object];
      bundled.writeCost[bundle] += writeCost[object];
      bundled.total[bundle] += total[object];
    }
    return bundled;
  }

  /**
   * A hash that is equal for objects that are held on the same nodes, and written about as often
   * for their size.
   */
  public long likeness(int object) {
    long likeness = density(object, writeCost[object]);
    if (absent.length > 0) {
      likeness = 31 * likeness + density(object, (float) bundleSize[object]);
      for (int node = 0; node < nodes; node++) {
        likeness = 31 * likeness + absent[object * nodes + node];
      }
    }
    return likeness;
  }

  /**
   * The count per unit of the object's space, as the number of a logarithmic bucket. There are two
   * buckets for each doubling.
   */
  public int density(int object, float count) {
    return Float.floatToRawIntBits(count / space[object]) >>> DENSITY_SHIFT;
  }

  /**
   * The part of an object's space that is attributed to {@code count} of its reads, in proportion
   * to all its reads.
   */
  public float spaceOwed(int object, float count) {
    return space[object] * count / Math.max(count, total[object]);
  }

  public double room() {
    return room;
  }

  public int objects() {
    return objects;
  }

  /** Whether all of the object's reads are on this node, allowing for rounding errors. */
  public boolean isReadOnlyOn(int object, int node) {
    return reads[object * nodes + node] >= 0.9999f * total[object];
  }

  public void clear() {
    Arrays.fill(reads, 0);
  }

  /** Adds reads, or takes them away if they are negative. */
  public void add(int object, int node, float count) {
    reads[object * nodes + node] += count;
  }

  /** Replaces all reads by those that the routes bring. */
  void follow(Workload workload, RouteTable routes) {
    clear();
    for (int request = 0; request < workload.requests(); request++) {
      int split = routes.split(request);
      for (int rank = 0; rank < split; rank++) {
        int node = routes.node(request, rank);
        for (int entry = workload.firstEntry(request);
            entry < workload.firstEntry(request + 1);
            entry++) {
          add(workload.object(entry), node, workload.reads(entry) / split);
        }
      }
    }
  }

  /**
   * Adds to each node's entry of {@code costs} what the object would cost if {@code count} of its
   * reads were made there instead of on {@code from}, less an amount that is the same for all
   * nodes.
   */
  public void priceMove(int object, float count, int from, float[] costs) {
    int row = object * nodes;
    float writes = writeCost[object];
    float size = space[object];
    float spares = 0;
    float firstCopy = Float.MAX_VALUE;
    for (int node = 0; node < nodes; node++) {
      float charge = size * capacityPrice[node] + fetch(object, node);
      float others = node == from ? reads[row + node] - count : reads[row + node];
      float paid = min(others, writes + charge);
      chargeHere[node] = charge;
      readsHere[node] = paid;
      spares += paid;
      firstCopy = min(firstCopy, charge - paid);
    }
    float missed = missPrice * total[object] - spares;
    for (int node = 0; node < nodes; node++) {
      float paid = min(readsHere[node] + count, writes + chargeHere[node]);
      float cached = paid - readsHere[node] + min(firstCopy, chargeHere[node] - paid);
      costs[node] += min(cached, missed);
    }
  }

  /**
   * Estimates the cost of all reads and writes under the best placement, from the capacity prices.
   * This is the Lagrangian dual: what the objects pay at those prices, less each node's capacity
   * times the amount by which its price exceeds the minimum price.
   */
  public double cost() {
    double cost = 0;
    for (int object = 0; object < objects; object++) {
      float spares = 0;
      float firstCopy = Float.MAX_VALUE;
      for (int node = 0; node < nodes; node++) {
        float charge = charge(object, node);
        float paid = min(reads[object * nodes + node], writeCost[object] + charge);
        spares += paid;
        firstCopy = min(firstCopy, charge - paid);
      }
      cost += min(spares + firstCopy, missPrice * total[object]);
    }
    for (float each : capacityPrice) {
      cost -= each > CapacityPrices.MIN_PRICE ? (each - CapacityPrices.MIN_PRICE) * room : 0;
    }
    return cost;
  }

  /**
   * The cost of having a copy on a node, apart from writes: the price of its room, and of fetching
   * it.
   */
  float charge(int object, int node) {
    return space[object] * capacityPrice[node] + fetch(object, node);
  }

  float fetch(int object, int node) {
    return absent.length == 0
        ? 0
        : fetchPrice * (float) (bundleSize[object] * absent[object * nodes + node]);
  }

  /**
   * Replaces {@link Math#min}, which is several times slower because it handles NaN and negative
   * zero.
   */
  static float min(float a, float b) {
    return a < b ? a : b;
  }
}
