package dev.shoal.planner.grouping;

import dev.shoal.planner.model.ReadMatrix;
import dev.shoal.planner.placement.PlacementCostModel;
import java.util.Arrays;

/**
 * One level of the multilevel hierarchy: a hypergraph whose vertices move between groups, and whose
 * edges are objects. On the finest level a vertex is a request type, or one piece of a heavy one.
 * On coarser levels it is a cluster of those. An entry of its {@link ReadMatrix} is what the
 * literature on hypergraphs calls a pin.
 *
 * <p>The pieces of one request type form a <em>family</em>, and must end in different groups. They
 * have consecutive numbers, and are never merged into a cluster.
 */
final class HypergraphLevel implements ReadMatrix {
  static final int NO_FAMILY = -1;

  /** Objects are bundled only if at most this share of them would remain. */
  private static final double MAX_REMAINING_SHARE = 0.9;

  final PlacementCostModel costModel;
  private final int[] firstEntry;
  private final int[] object;
  private final float[] reads;
  final double[] load;
  final int[] family;

  HypergraphLevel(
      PlacementCostModel costModel,
      int[] firstEntry,
      int[] object,
      float[] reads,
      double[] load,
      int[] family) {
    this.costModel = costModel;
    this.firstEntry = firstEntry;
    this.object = object;
    this.reads = reads;
    this.load = load;
    this.family = family;
  }

  /** Makes a level in which each reader of the matrix is one vertex, with the given load. */
  static HypergraphLevel of(ReadMatrix matrix, double[] load, PlacementCostModel costModel) {
    int[] firstEntry = new int[load.length + 1];
    Arrays.setAll(firstEntry, matrix::firstEntry);
    int[] object = new int[firstEntry[load.length]];
    float[] reads = new float[object.length];
    for (int entry = 0; entry < object.length; entry++) {
      object[entry] = matrix.object(entry);
      reads[entry] = matrix.reads(entry);
    }
    int[] family = new int[load.length];
    Arrays.fill(family, NO_FAMILY);
    return new HypergraphLevel(costModel, firstEntry, object, reads, load, family);
  }

  @Override
  public int objects() {
    return costModel.objects();
  }

  @Override
  public int firstEntry(int vertex) {
    return firstEntry[vertex];
  }

  @Override
  public int object(int entry) {
    return object[entry];
  }

  @Override
  public float reads(int entry) {
    return reads[entry];
  }

  int vertices() {
    return load.length;
  }

  int entries() {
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
    return merge(clusterOf, VisitOrder.identity(objects()), costModel).bundled();
  }

  /**
   * Returns a level with the same vertices, in which objects that would always be placed alike are
   * merged into one bundle. Without this, the objects within a cluster would make each level as
   * slow as the finest.
   */
  HypergraphLevel bundled() {
    ObjectBundles bundles = new ObjectBundles(this);
    if (bundles.count() > MAX_REMAINING_SHARE * objects()) {
      return this;
    }
    return merge(
        VisitOrder.identity(vertices()),
        bundles.ofObjects(),
        costModel.bundled(bundles.ofObjects(), bundles.count()));
  }

  private HypergraphLevel merge(int[] clusterOf, int[] bundleOf, PlacementCostModel merged) {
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
    int[] mergedObjects = new int[entries()];
    float[] mergedReads = new float[entries()];
    int[] lastEntryOf = new int[merged.objects()];
    Arrays.fill(lastEntryOf, -1);
    int end = 0;
    for (int cluster = 0; cluster < clusters; cluster++) {
      for (int vertex = head[cluster]; vertex >= 0; vertex = next[vertex]) {
        for (int entry = firstEntry[vertex]; entry < firstEntry[vertex + 1]; entry++) {
          int bundle = bundleOf[object[entry]];
          if (lastEntryOf[bundle] < starts[cluster]) {
            lastEntryOf[bundle] = end;
            mergedObjects[end++] = bundle;
          }
          mergedReads[lastEntryOf[bundle]] += reads[entry];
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
