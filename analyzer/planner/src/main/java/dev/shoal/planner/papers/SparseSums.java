package dev.shoal.planner.papers;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.function.IntPredicate;

/**
 * Sums of positive amounts by index, such as a vertex's edges by the part that they lead to.
 * Reading or clearing them takes time in proportion to the indexes that were used.
 */
final class SparseSums {
  static final int NONE = -1;

  private final double[] sums;
  private final IntArrayList used = new IntArrayList();

  SparseSums(int indexes) {
    sums = new double[indexes];
  }

  void add(int index, double amount) {
    if (amount > 0) {
      if (sums[index] == 0) {
        used.add(index);
      }
      sums[index] += amount;
    }
  }

  double get(int index) {
    return sums[index];
  }

  /** The allowed index with the largest sum, or {@link #NONE} if no allowed index has one. */
  int largest(IntPredicate allowed) {
    int best = NONE;
    for (int i = 0; i < used.size(); i++) {
      int index = used.getInt(i);
      if ((best == NONE || sums[index] > sums[best]) && allowed.test(index)) {
        best = index;
      }
    }
    return best;
  }

  /** The indexes that have a sum, from the largest sum down. */
  int[] largestFirst() {
    int[] indexes = used.toIntArray();
    IntArrays.stableSort(indexes, (a, b) -> Double.compare(sums[b], sums[a]));
    return indexes;
  }

  void clear() {
    for (int i = 0; i < used.size(); i++) {
      sums[used.getInt(i)] = 0;
    }
    used.clear();
  }
}
