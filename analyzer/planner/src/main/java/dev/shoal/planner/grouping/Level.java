package dev.shoal.planner.grouping;

import dev.shoal.planner.model.Pins;
import it.unimi.dsi.fastutil.floats.FloatArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/**
 * A hypergraph whose vertices move between groups as wholes, and whose edges are objects. On the
 * finest level a vertex is a request type, or one piece of a heavy one; higher up it is a cluster.
 *
 * <p>The pieces of one request type must end in different groups. They are numbered in a row, share
 * a family, and stay vertices of their own on every level.
 */
final class Level implements Pins {
  static final int NO_FAMILY = -1;

  private final int objects;
  private final int[] firstPin;
  private final int[] object;
  private final float[] reads;
  final double[] load;
  final int[] family;

  Level(int objects, int[] firstPin, int[] object, float[] reads, double[] load, int[] family) {
    this.objects = objects;
    this.firstPin = firstPin;
    this.object = object;
    this.reads = reads;
    this.load = load;
    this.family = family;
  }

  /** Each reader as one vertex, of the given load. */
  static Level of(Pins pins, double[] load) {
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
    return new Level(pins.objects(), firstPin, object, reads, load, family);
  }

  @Override
  public int objects() {
    return objects;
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
  Level contract(int[] clusterOf) {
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
    IntArrayList mergedObjects = new IntArrayList(pins() / 2);
    FloatArrayList mergedReads = new FloatArrayList(pins() / 2);
    int[] lastPinOf = new int[objects];
    Arrays.fill(lastPinOf, -1);
    for (int cluster = 0; cluster < clusters; cluster++) {
      for (int vertex = head[cluster]; vertex >= 0; vertex = next[vertex]) {
        for (int pin = firstPin[vertex]; pin < firstPin[vertex + 1]; pin++) {
          int merged = lastPinOf[object[pin]];
          if (merged >= starts[cluster]) {
            mergedReads.elements()[merged] += reads[pin];
          } else {
            lastPinOf[object[pin]] = mergedObjects.size();
            mergedObjects.add(object[pin]);
            mergedReads.add(reads[pin]);
          }
        }
      }
      starts[cluster + 1] = mergedObjects.size();
    }
    return new Level(
        objects, starts, mergedObjects.toIntArray(), mergedReads.toFloatArray(), loads, families);
  }
}
