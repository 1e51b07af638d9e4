package dev.shoal.planner.placement;

import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import java.util.Arrays;

/**
 * How often each node reads each object, and what that costs.
 *
 * <p>Capacity ties every object's placement to every other's. Charging <em>rent</em> for each unit
 * of a node's room unties them: an object then takes the cheapest of being missed, or having a
 * first copy somewhere plus a spare on each node whose reads outweigh the rent and its writes. That
 * minimum takes one look at each node, so the true cost of moving a request type is as cheap to
 * know as an edge cut. {@link CapacityPrices} finds the rents at which the nodes are just full.
 */
public final class ObjectDemand {
  private static final float NEVER = 1e20f;
  private static final int DENSITY_SHIFT = 22;

  final int nodes;
  final int objects;
  final double room;

  /** By cell, which is {@code object * nodes + node}. */
  final float[] reads;

  final float[] space;

  /** What a spare copy costs in writes. */
  final float[] upkeep;

  /** The reads of all nodes together. */
  final float[] total;

  final float missPrice;
  final float[] rent;

  /** By cell, 1 where a copy would have to be fetched. Empty if none would. */
  private final byte[] absent;

  /** How many of the workload's objects each of these stands for. */
  private final int[] copies;

  private final float fetchPrice;
  private final float[] rentHere;
  private final float[] readsHere;

  /**
   * Starts with no reads on any node.
   *
   * @param fetchPrice charged for each copy that would move. Loading an object that no node holds
   *     is free, and so is filling an empty node: any plan must do both.
   */
  public ObjectDemand(PlanningProblem problem, Placement held, double fetchPrice) {
    this(
        problem.nodes(),
        problem.workload().objects(),
        problem.fleet().room(),
        (float) problem.prices().miss(),
        held.isEmpty() ? 0 : (float) fetchPrice);
    Workload workload = problem.workload();
    int[] copiesOn = held.copiesByNode();
    Arrays.fill(copies, 1);
    for (int object = 0; object < objects; object++) {
      space[object] = problem.fleet().space(workload.bytes(object));
      upkeep[object] =
          switch (problem.replication()) {
            case NONE -> NEVER;
            case ALL_READERS -> 0;
            case COST_BASED -> (float) (workload.writes(object) * problem.prices().extraCopy());
          };
      for (int node = 0; node < nodes && absent.length > 0 && held.copies(object) > 0; node++) {
        absent[object * nodes + node] =
            (byte) (held.holds(node, object) || copiesOn[node] == 0 ? 0 : 1);
      }
    }
    for (int pin = 0; pin < workload.pins(); pin++) {
      total[workload.object(pin)] += workload.reads(pin);
    }
  }

  private ObjectDemand(int nodes, int objects, double room, float missPrice, float fetchPrice) {
    this.nodes = nodes;
    this.objects = objects;
    this.room = room;
    this.missPrice = missPrice;
    this.fetchPrice = fetchPrice;
    reads = new float[Math.multiplyExact(objects, nodes)];
    absent = new byte[fetchPrice > 0 ? reads.length : 0];
    copies = new int[objects];
    space = new float[objects];
    upkeep = new float[objects];
    total = new float[objects];
    rent = new float[nodes];
    rentHere = new float[nodes];
    readsHere = new float[nodes];
  }

  /**
   * The demand in which each bundle of objects is one. If they are {@linkplain #likeness alike}, it
   * costs what they would apart.
   */
  public ObjectDemand bundled(int[] bundleOf, int bundles) {
    ObjectDemand bundled = new ObjectDemand(nodes, bundles, room, missPrice, fetchPrice);
    for (int object = 0; object < objects; object++) {
      int bundle = bundleOf[object];
      if (bundled.copies[bundle] == 0 && absent.length > 0) {
        System.arraycopy(absent, object * nodes, bundled.absent, bundle * nodes, nodes);
      }
      bundled.copies[bundle] += copies[object];
      bundled.space[bundle] += space[object];
      bundled.upkeep[bundle] += upkeep[object];
      bundled.total[bundle] += total[object];
    }
    return bundled;
  }

  /** The same for objects that are held in the same places, and written about as often. */
  public long likeness(int object) {
    long likeness = density(object, upkeep[object]);
    if (absent.length > 0) {
      likeness = 31 * likeness + density(object, (float) copies[object]);
      for (int node = 0; node < nodes; node++) {
        likeness = 31 * likeness + absent[object * nodes + node];
      }
    }
    return likeness;
  }

  /** A count for each unit of the object's space, rounded to a step of about 1.4 times. */
  public int density(int object, float count) {
    return Float.floatToRawIntBits(count / space[object]) >>> DENSITY_SHIFT;
  }

  /** The share of an object's space that so many of its reads answer for. */
  public float spaceOwed(int object, float count) {
    return space[object] * count / Math.max(count, total[object]);
  }

  public double room() {
    return room;
  }

  public int objects() {
    return objects;
  }

  /** Up to rounding. */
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
        for (int pin = workload.firstPin(request); pin < workload.firstPin(request + 1); pin++) {
          add(workload.object(pin), node, workload.reads(pin) / split);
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
    float writes = upkeep[object];
    float size = space[object];
    float spares = 0;
    float firstCopy = Float.MAX_VALUE;
    for (int node = 0; node < nodes; node++) {
      float charge = size * rent[node] + fetch(object, node);
      float others = node == from ? reads[row + node] - count : reads[row + node];
      float paid = least(others, writes + charge);
      rentHere[node] = charge;
      readsHere[node] = paid;
      spares += paid;
      firstCopy = least(firstCopy, charge - paid);
    }
    float missed = missPrice * total[object] - spares;
    for (int node = 0; node < nodes; node++) {
      float paid = least(readsHere[node] + count, writes + rentHere[node]);
      float cached = paid - readsHere[node] + least(firstCopy, rentHere[node] - paid);
      costs[node] += least(cached, missed);
    }
  }

  /** The cost of all reads and writes under the best placement, as far as the rents tell it. */
  public double cost() {
    double cost = 0;
    for (int object = 0; object < objects; object++) {
      float spares = 0;
      float firstCopy = Float.MAX_VALUE;
      for (int node = 0; node < nodes; node++) {
        float charge = charge(object, node);
        float paid = least(reads[object * nodes + node], upkeep[object] + charge);
        spares += paid;
        firstCopy = least(firstCopy, charge - paid);
      }
      cost += least(spares + firstCopy, missPrice * total[object]);
    }
    for (float each : rent) {
      cost -= each > CapacityPrices.LEAST ? (each - CapacityPrices.LEAST) * room : 0;
    }
    return cost;
  }

  /** What it costs to have a copy on a node, besides writes. */
  float charge(int object, int node) {
    return space[object] * rent[node] + fetch(object, node);
  }

  float fetch(int object, int node) {
    return absent.length == 0
        ? 0
        : fetchPrice * (float) (copies[object] * absent[object * nodes + node]);
  }

  /** {@link Math#min} orders NaN and the two zeros, which makes it several times slower. */
  static float least(float a, float b) {
    return a < b ? a : b;
  }
}
