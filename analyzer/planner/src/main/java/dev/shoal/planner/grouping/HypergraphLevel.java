package dev.shoal.planner.grouping;

import dev.shoal.planner.model.ReadMatrix;
import dev.shoal.planner.placement.ObjectDemand;
import java.util.Arrays;

/**
 * A hypergraph whose vertices move between groups as wholes, and whose edges are objects. On the
 * finest level a vertex is a request type, or one piece of a heavy one; higher up it is a cluster.
 *
 * <p>The pieces of one request type must end in different groups. They are numbered in a row, share
 * a family, and stay vertices of their own on every level.
 */
final class HypergraphLevel implements ReadMatrix {
  static final int NO_FAMILY = -1;

  private static final double LEAST_SHRINK = 0.9;

  final ObjectDemand demand;
  private final int[] firstPin;
  private final int[] object;
  private final float[] reads;
  final double[] load;
  final int[] family;

  HypergraphLevel(
      ObjectDemand demand,
      int[] firstPin,
      int[] object,
      float[] reads,
      double[] load,
      int[] family) {
    this.demand = demand;
    this.firstPin = firstPin;
    this.object = object;
    this.reads = reads;
    this.load = load;
    this.family = family;
  }

  /** Each reader as one vertex, of the given load. */
  static HypergraphLevel of(ReadMatrix pins, double[] load, ObjectDemand demand) {
    int[] firstPin = new int[load.length + 1];
    Arrays.setAll(firstPin, pins::firstPin);
    int[] object = new int[firstPin[load.length]];
    float[] reads = new float[object.length];
    for (int pin = 0; pin < object.length; pin++) {
      object[pin] = pins.object(pin);
      reads[pin] = pins.reads(pin);
    }
    int[] family = new int[load.length];
    Arrays.fill(family, NO_FAMILY);
    return new HypergraphLevel(demand, firstPin, object, reads, load, family);
  }

  @Override
  public int objects() {
    return demand.objects();
  }

  @Override
  public int firstPin(int vertex) {
    return firstPin[vertex];
  }

  @Override
  public int object(int pin) {
    return object[pin];
  }

  @Override
  public float reads(int pin) {
    return reads[pin];
  }

  int vertices() {
    return load.length;
  }

  int pins() {
    return object.length;
  }

  /** Whether another piece of the vertex's request type is in the group. */
  boolean hasSiblingIn(int vertex, int group, int[] groupOf) {
    int own = family[vertex];
    if (own == NO_FAMILY) {
      return false;
    }
    int piece = vertex;
    while (piece > 0 && family[piece - 1] == own) {
      piece--;
    }
    for (; piece < family.length && family[piece] == own; piece++) {
      if (piece != vertex && groupOf[piece] == group) {
        return true;
      }
    }
    return false;
  }

  /** The level on which each cluster is one vertex. Clusters are numbered from 0 without gaps. */
  HypergraphLevel contract(int[] clusterOf) {
    return merge(clusterOf, VisitOrder.identity(objects()), demand).bundled();
  }

  /**
   * The same vertices, where objects that would always share one fate are one. Without this the
   * objects within a cluster would make each level as slow as the finest.
   */
  HypergraphLevel bundled() {
    ObjectBundles bundles = new ObjectBundles(this);
    if (bundles.count() > LEAST_SHRINK * objects()) {
      return this;
    }
    return merge(
        VisitOrder.identity(vertices()),
        bundles.ofObjects(),
        demand.bundled(bundles.ofObjects(), bundles.count()));
  }

  private HypergraphLevel merge(int[] clusterOf, int[] bundleOf, ObjectDemand merged) {
    int clusters = Arrays.stream(clusterOf).max().orElse(-1) + 1;
    int[] head = new int[clusters];
    int[] next = new int[vertices()];
    Arrays.fill(head, -1);
    double[] loads = new double[clusters];
    int[] families = new int[clusters];
    for (int vertex = 0; vertex < vertices(); vertex++) {
      int cluster = clusterOf[vertex];
      next[vertex] = head[cluster];
      head[cluster] = vertex;
      loads[cluster] += load[vertex];
      families[cluster] = family[vertex];
    }
    int[] starts = new int[clusters + 1];
    int[] mergedObjects = new int[pins()];
    float[] mergedReads = new float[pins()];
    int[] lastPinOf = new int[merged.objects()];
    Arrays.fill(lastPinOf, -1);
    int end = 0;
    for (int cluster = 0; cluster < clusters; cluster++) {
      for (int vertex = head[cluster]; vertex >= 0; vertex = next[vertex]) {
        for (int pin = firstPin[vertex]; pin < firstPin[vertex + 1]; pin++) {
          int bundle = bundleOf[object[pin]];
          if (lastPinOf[bundle] < starts[cluster]) {
            lastPinOf[bundle] = end;
            mergedObjects[end++] = bundle;
          }
          mergedReads[lastPinOf[bundle]] += reads[pin];
        }
      }
      starts[cluster + 1] = end;
    }
    return new HypergraphLevel(
        merged,
        starts,
        Arrays.copyOf(mergedObjects, end),
        Arrays.copyOf(mergedReads, end),
        loads,
        families);
  }
}
