package dev.shoal.planner.grouping;

import dev.shoal.planner.model.ReadersByObject;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Refines a grouping by hill climbing, after Fiduccia and Mattheyses, <i>A Linear-Time Heuristic
 * for Improving Network Partitions</i> (DAC 1982). A round repeatedly makes the best move, even one
 * that raises the cost, and moves no vertex twice. It then undoes all the moves that came after the
 * best state. Gains are real numbers here, so a heap replaces the paper's gain buckets.
 */
final class FiducciaMattheysesRefiner {
  /** A round ends after this many moves that have not reached a better state. */
  private static final int MAX_MOVES_WITHOUT_GAIN = 200;

  /**
   * After a move, an object's other readers are rated again only if it has at most this many. One
   * move changes little for each reader of a more popular object.
   */
  private static final int MAX_READERS_REVISITED = 30;

  private static final double MIN_GAIN = 1e-2;

  private final GroupingState grouping;
  private final HypergraphLevel level;
  private final double loadLimit;
  private final SplittableRandom random;
  private final ReadersByObject readers;
  private final LongHeapPriorityQueue queue = new LongHeapPriorityQueue();
  private final boolean[] moved;
  private final float[] loss;
  private final int[] target;
  private final int[] ratedAtMove;
  private long workLeft;

  FiducciaMattheysesRefiner(GroupingState grouping, double loadLimit, SplittableRandom random) {
    this.grouping = grouping;
    this.loadLimit = loadLimit;
    this.random = random;
    level = grouping.level;
    readers = new ReadersByObject(level, VisitOrder.shuffled(level.vertices(), random));
    moved = new boolean[level.vertices()];
    loss = new float[level.vertices()];
    target = new int[level.vertices()];
    ratedAtMove = new int[level.vertices()];
  }

  /** Makes rounds until one gains nothing, or the work is spent. */
  void refine(long budget) {
    workLeft = budget;
    boolean gaining = true;
    while (gaining && workLeft > (long) level.entries() * grouping.groups()) {
      gaining = round() > MIN_GAIN;
    }
  }

  private double round() {
    queue.clear();
    Arrays.fill(moved, false);
    for (int vertex : VisitOrder.shuffled(level.vertices(), random)) {
      rate(vertex, 0);
    }
    IntArrayList vertices = new IntArrayList();
    IntArrayList origins = new IntArrayList();
    double gain = 0;
    double bestGain = 0;
    int bestMoves = 0;
    while (!queue.isEmpty()
        && vertices.size() - bestMoves < MAX_MOVES_WITHOUT_GAIN
        && workLeft > 0) {
      long queued = queue.dequeueLong();
      int vertex = (int) queued;
      if (moved[vertex] || queued != queueKeyOf(vertex)) {
        continue;
      }
      if (ratedAtMove[vertex] != vertices.size()) {
        rate(vertex, vertices.size());
        continue;
      }
      gain -= loss[vertex];
      vertices.add(vertex);
      origins.add(grouping.groupOf[vertex]);
      move(vertex, vertices.size());
      if (gain >= bestGain) {
        bestGain = gain;
        bestMoves = vertices.size();
      }
    }
    for (int i = vertices.size() - 1; i >= bestMoves; i--) {
      grouping.move(vertices.getInt(i), origins.getInt(i));
    }
    return bestGain;
  }

  private void move(int vertex, int moves) {
    grouping.move(vertex, target[vertex]);
    moved[vertex] = true;
    for (int entry = level.firstEntry(vertex); entry < level.firstEntry(vertex + 1); entry++) {
      int object = level.object(entry);
      if (readers.count(object) > MAX_READERS_REVISITED) {
        continue;
      }
      for (int position = readers.first(object); position < readers.first(object + 1); position++) {
        int neighbour = readers.request(position);
        if (!moved[neighbour] && ratedAtMove[neighbour] != moves) {
          rate(neighbour, moves);
        }
      }
    }
  }

  /** Finds the vertex's best move to a group that has room for its load, and queues it. */
  private void rate(int vertex, int moves) {
    workLeft -= (level.firstEntry(vertex + 1) - level.firstEntry(vertex) + 1L) * grouping.groups();
    float[] costs = grouping.costsOf(vertex);
    int from = grouping.groupOf[vertex];
    ratedAtMove[vertex] = moves;
    loss[vertex] = Float.POSITIVE_INFINITY;
    for (int group = 0; group < costs.length; group++) {
      if (group != from
          && costs[group] - costs[from] < loss[vertex]
          && grouping.load[group] + level.load[vertex] <= loadLimit
          && grouping.mayJoin(vertex, group)) {
        loss[vertex] = costs[group] - costs[from];
        target[vertex] = group;
      }
    }
    if (Float.isFinite(loss[vertex])) {
      queue.enqueue(queueKeyOf(vertex));
    }
  }

  /**
   * Packs the vertex and its loss into a key that sorts by the loss. Keys are never removed from
   * the heap: one whose loss is out of date is skipped when it comes out.
   */
  private long queueKeyOf(int vertex) {
    int bits = Float.floatToIntBits(loss[vertex]);
    int ordered = bits < 0 ? bits ^ Integer.MAX_VALUE : bits;
    return (long) ordered << Integer.SIZE | vertex;
  }
}
