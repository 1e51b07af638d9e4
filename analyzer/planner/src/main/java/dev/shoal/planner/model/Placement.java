package dev.shoal.planner.model;

import java.util.Arrays;
import java.util.BitSet;

/** Which nodes hold a copy of which objects. */
public final class Placement {
  private final int nodes;
  private final BitSet cells;
  private final short[] copies;
  private final CopyLifetime[] lifetimes;

  /** Starts with nothing held. */
  public Placement(int objects, int nodes) {
    this.nodes = nodes;
    cells = new BitSet(Math.multiplyExact(objects, nodes));
    copies = new short[objects];
    lifetimes = new CopyLifetime[objects];
    Arrays.fill(lifetimes, CopyLifetime.LONG);
  }

  public int objects() {
    return copies.length;
  }

  public int nodes() {
    return nodes;
  }

  public boolean isEmpty() {
    return cells.isEmpty();
  }

  public boolean holds(int node, int object) {
    return cells.get(object * nodes + node);
  }

  public int copies(int object) {
    return copies[object];
  }

  public int copies() {
    return cells.cardinality();
  }

  public int[] copiesByNode() {
    int[] byNode = new int[nodes];
    for (int cell = cells.nextSetBit(0); cell >= 0; cell = cells.nextSetBit(cell + 1)) {
      byNode[cell % nodes]++;
    }
    return byNode;
  }

  public int[] holders(int object) {
    int[] holders = new int[copies[object]];
    int cell = object * nodes - 1;
    for (int i = 0; i < holders.length; i++) {
      cell = cells.nextSetBit(cell + 1);
      holders[i] = cell - object * nodes;
    }
    return holders;
  }

  /** Adds the amount to the entry of each node that holds the object. */
  public void creditHolders(int object, double amount, double[] byNode) {
    int cell = object * nodes - 1;
    for (int i = 0; i < copies[object]; i++) {
      cell = cells.nextSetBit(cell + 1);
      byNode[cell - object * nodes] += amount;
    }
  }

  public CopyLifetime lifetime(int object) {
    return lifetimes[object];
  }

  public void setLifetime(int object, CopyLifetime lifetime) {
    lifetimes[object] = lifetime;
  }

  public void add(int node, int object) {
    if (!holds(node, object)) {
      cells.set(object * nodes + node);
      copies[object]++;
    }
  }

  public void remove(int node, int object) {
    if (holds(node, object)) {
      cells.clear(object * nodes + node);
      copies[object]--;
    }
  }
}
