package dev.shoal.planner.papers;

import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlannedReplication;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.ReadersByObject;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import it.unimi.dsi.fastutil.floats.FloatArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Chooses copies as Asad's thesis does, in three steps. Each object gets a first copy (section
 * 3.2.3). Spare copies are added without regard to room: for every reader as in RepRRO (section
 * 4.3), or where the reads outweigh the writes as in RepDYN (section 4.4). Nodes that are then too
 * full evict the copies with the lowest penalty (section 4.5).
 *
 * <p>The thesis takes the last step only for RepDYN, and otherwise leaves an excess to the caches'
 * own eviction. Here every plan must fit. The prices are those of {@link
 * dev.shoal.planner.model.CostWeights}, in which a write costs the same from every node.
 */
final class PaperCopyPlacer {
  private static final int NONE = SparseSums.NONE;

  private final PlanningProblem problem;
  private final Workload workload;
  private final RouteTable routes;
  private final ReadersByObject readers;
  private final Placement placement;
  private final double[] totalReads;
  private final double[] used;
  private final SparseSums readsByNode;

  /** Starts with no copies. Each route must name one node. */
  PaperCopyPlacer(PlanningProblem problem, RouteTable routes) {
    this.problem = problem;
    this.routes = routes;
    workload = problem.workload();
    readers = GroupingSteps.readersOf(workload);
    placement = new Placement(workload.objects(), problem.nodes());
    used = new double[problem.nodes()];
    readsByNode = new SparseSums(problem.nodes());
    totalReads = new double[workload.objects()];
    for (int entry = 0; entry < workload.entries(); entry++) {
      totalReads[workload.object(entry)] += workload.reads(entry);
    }
  }

  /** Puts each object on the node that reads it most, among those with room (equation 3.4). */
  PaperCopyPlacer addFirstCopies() {
    return addFirstCopies(_ -> NONE);
  }

  /**
   * Puts each object in its part, from the most read down. Parts are even in reads and not in size,
   * so one may not fit its node. What is left of it goes where it is read most.
   */
  PaperCopyPlacer addFirstCopies(IntUnaryOperator partOf) {
    int[] objects = IntStream.range(0, totalReads.length).filter(o -> totalReads[o] > 0).toArray();
    IntArrays.stableSort(
        objects, (a, b) -> Double.compare(totalReads[b] / space(b), totalReads[a] / space(a)));
    for (int object : objects) {
      int node = partOf.applyAsInt(object);
      if (node == NONE || !hasRoom(node, object)) {
        node = readsOf(object).largest(each -> hasRoom(each, object));
      }
      if (node == NONE) {
        node = GroupingSteps.smallest(used);
      }
      if (hasRoom(node, object)) {
        add(node, object);
      }
    }
    return this;
  }

  /** Adds the spare copies that the problem's replication setting asks for. */
  PaperCopyPlacer addSpareCopies() {
    if (problem.replication() == PlannedReplication.NONE) {
      return this;
    }
    for (int object = 0; object < placement.objects(); object++) {
      SparseSums reads = readsOf(object);
      for (int node : reads.largestFirst()) {
        if (placement.copies(object) > 0 && reads.get(node) > writeCost(object)) {
          add(node, object);
        }
      }
    }
    return this;
  }

  /** Adds the given copies of the objects that have a first copy. */
  PaperCopyPlacer addCopies(Placement wanted) {
    for (int object = 0; object < placement.objects(); object++) {
      if (placement.copies(object) > 0) {
        for (int node : wanted.holders(object)) {
          add(node, object);
        }
      }
    }
    return this;
  }

  /** Evicts until every node's copies fit, and returns the plan. */
  Plan evictToFit() {
    IntArrayList objects = new IntArrayList();
    IntArrayList nodes = new IntArrayList();
    FloatArrayList localReads = new FloatArrayList();
    LongHeapPriorityQueue queue = new LongHeapPriorityQueue();
    for (int object = 0; object < placement.objects(); object++) {
      SparseSums reads = readsOf(object);
      for (int node : Arrays.stream(placement.holders(object)).filter(this::isOverfull).toArray()) {
        queue.enqueue(queueKey(objects.size(), object, (float) reads.get(node)));
        objects.add(object);
        nodes.add(node);
        localReads.add((float) reads.get(node));
      }
    }
    while (!queue.isEmpty()) {
      long queued = queue.dequeueLong();
      int copy = (int) queued;
      int object = objects.getInt(copy);
      int node = nodes.getInt(copy);
      // A penalty rises when the copy becomes the object's last, and the copy then queues again.
      long key = queueKey(copy, object, localReads.getFloat(copy));
      if (key > queued) {
        queue.enqueue(key);
      } else if (isOverfull(node)) {
        placement.remove(node, object);
        used[node] -= space(object);
      }
    }
    return new Plan(routes, placement);
  }

  /**
   * Packs a copy's number and its penalty for each unit of room (equations 4.7 and 4.8) into a key
   * that sorts by the penalty.
   */
  private long queueKey(int copy, int object, float localReads) {
    double penalty =
        placement.copies(object) > 1
            ? Math.max(0, localReads - writeCost(object))
            : localReads + (problem.prices().miss() - 1) * totalReads[object];
    return (long) Float.floatToIntBits((float) (penalty / space(object))) << Integer.SIZE | copy;
  }

  /** The object's reads on each node. The result is reused by the next call. */
  private SparseSums readsOf(int object) {
    readsByNode.clear();
    for (int position = readers.first(object); position < readers.first(object + 1); position++) {
      if (readers.reads(position) > 0) {
        readsByNode.add(routes.node(readers.request(position), 0), readers.reads(position));
      }
    }
    return readsByNode;
  }

  private double writeCost(int object) {
    return problem.replication() == PlannedReplication.COST_BASED
        ? workload.writes(object) * problem.prices().extraCopy()
        : 0;
  }

  private void add(int node, int object) {
    if (!placement.holds(node, object)) {
      placement.add(node, object);
      used[node] += space(object);
    }
  }

  private boolean hasRoom(int node, int object) {
    return used[node] + space(object) <= problem.fleet().room();
  }

  private boolean isOverfull(int node) {
    return used[node] > problem.fleet().room();
  }

  private double space(int object) {
    return problem.fleet().space(workload.bytes(object));
  }
}
