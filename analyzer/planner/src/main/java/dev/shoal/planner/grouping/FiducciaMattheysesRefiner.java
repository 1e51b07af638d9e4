package dev.shoal.planner.grouping;

import dev.shoal.planner.model.ReadersByObject;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Fiduccia and Mattheyses' refinement: makes the best move again and again, even at a loss, moving
 * no vertex twice, and then takes back all that came after the best state.
 */
final class FiducciaMattheysesRefiner {
  private static final int FRUITLESS_MOVES = 200;

  /** One move changes little for the other readers of an object that has many. */
  private static final int MOST_READERS_REVISITED = 30;

  private static final double LEAST_GAIN = 1e-2;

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
  private long work;

  FiducciaMattheysesRefiner(GroupingState grouping, double loadLimit, SplittableRandom random) {
    this.grouping = grouping;
    this.loadLimit = loadLimit;
    this.random = random;
    level = grouping.level;
    readers = new ReadersByObject(level, VisitOrder.range(level.vertices(), random));
    moved = new boolean[level.vertices()];
    loss = new float[level.vertices()];
    target = new int[level.vertices()];
    ratedAtMove = new int[level.vertices()];
  }

  /** Makes rounds until one gains nothing, or the work is spent. */
  void refine(long budget) {
    work = budget;
    boolean gaining = true;
    while (gaining && work > (long) level.pins() * grouping.groups()) {
      gaining = round() > LEAST_GAIN;
    }
  }

  private double round() {
    queue.clear();
    Arrays.fill(moved, false);
    for (int vertex : VisitOrder.range(level.vertices(), random)) {
      rate(vertex, 0);
    }
    IntArrayList vertices = new IntArrayList();
    IntArrayList origins = new IntArrayList();
    double gain = 0;
    double bestGain = 0;
    int bestMoves = 0;
    while (!queue.isEmpty() && vertices.size() - bestMoves < FRUITLESS_MOVES && work > 0) {
      long entry = queue.dequeueLong();
      int vertex = (int) entry;
      if (moved[vertex] || entry != entryOf(vertex)) {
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
    for (int pin = level.firstPin(vertex); pin < level.firstPin(vertex + 1); pin++) {
      int object = level.object(pin);
      if (readers.count(object) > MOST_READERS_REVISITED) {
        continue;
      }
      for (int entry = readers.first(object); entry < readers.first(object + 1); entry++) {
        int neighbour = readers.request(entry);
        if (!moved[neighbour] && ratedAtMove[neighbour] != moves) {
          rate(neighbour, moves);
        }
      }
    }
  }

  /** Finds the vertex's best move to a group that has room for its load, and queues it. */
  private void rate(int vertex, int moves) {
    work -= (level.firstPin(vertex + 1) - level.firstPin(vertex) + 1L) * grouping.groups();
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
      queue.enqueue(entryOf(vertex));
    }
  }

  /** Sorts as the loss does. An entry whose loss has changed since is passed over. */
  private long entryOf(int vertex) {
    int bits = Float.floatToIntBits(loss[vertex]);
    int ordered = bits < 0 ? bits ^ Integer.MAX_VALUE : bits;
    return (long) ordered << Integer.SIZE | vertex;
  }
}
