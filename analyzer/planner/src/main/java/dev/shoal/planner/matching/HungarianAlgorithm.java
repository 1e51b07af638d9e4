package dev.shoal.planner.matching;

import java.util.Arrays;

/**
 * Solves the assignment problem exactly: Kuhn, <i>The Hungarian Method for the Assignment
 * Problem</i> (1955). This is the form with potentials and shortest augmenting paths, which takes
 * cubic time.
 */
final class HungarianAlgorithm {
  static final int UNMATCHED = -1;

  private final long[][] gain;
  private final int size;
  private final long[] rowPotential;
  private final long[] columnPotential;

  /**
   * The row that is matched to each column. An extra last column holds the row being added, as the
   * root of its search.
   */
  private final int[] rowOf;

  private HungarianAlgorithm(long[][] gain, int size) {
    this.gain = gain;
    this.size = size;
    rowPotential = new long[size];
    columnPotential = new long[size + 1];
    rowOf = new int[size + 1];
    Arrays.fill(rowOf, UNMATCHED);
  }

  /**
   * Gives each row a column of its own so that the gains add up to the most. Where there are more
   * rows than columns, some stay {@link #UNMATCHED}.
   */
  static int[] maximise(long[][] gain) {
    int columns = gain.length == 0 ? 0 : gain[0].length;
    HungarianAlgorithm solver = new HungarianAlgorithm(gain, Math.max(gain.length, columns));
    for (int row = 0; row < solver.size; row++) {
      solver.add(row);
    }
    int[] columnOf = new int[gain.length];
    Arrays.fill(columnOf, UNMATCHED);
    for (int column = 0; column < columns; column++) {
      if (solver.rowOf[column] < gain.length) {
        columnOf[solver.rowOf[column]] = column;
      }
    }
    return columnOf;
  }

  private void add(int newRow) {
    long[] slack = new long[size];
    Arrays.fill(slack, Long.MAX_VALUE);
    int[] cameFrom = new int[size];
    boolean[] reached = new boolean[size + 1];
    int column = size;
    rowOf[column] = newRow;
    while (rowOf[column] != UNMATCHED) {
      reached[column] = true;
      int row = rowOf[column];
      int nearest = UNMATCHED;
      for (int next = 0; next < size; next++) {
        if (reached[next]) {
          continue;
        }
        long reduced = cost(row, next) - rowPotential[row] - columnPotential[next];
        if (reduced < slack[next]) {
          slack[next] = reduced;
          cameFrom[next] = column;
        }
        if (nearest == UNMATCHED || slack[next] < slack[nearest]) {
          nearest = next;
        }
      }
      shiftPotentials(slack[nearest], reached, slack);
      column = nearest;
    }
    for (; column != size; column = cameFrom[column]) {
      rowOf[column] = rowOf[cameFrom[column]];
    }
  }

  private void shiftPotentials(long step, boolean[] reached, long[] slack) {
    for (int column = 0; column <= size; column++) {
      if (reached[column]) {
        rowPotential[rowOf[column]] += step;
        columnPotential[column] -= step;
      } else {
        slack[column] -= step;
      }
    }
  }

  /** The negated gain. The rows and columns that only pad the table to a square cost nothing. */
  private long cost(int row, int column) {
    return row < gain.length && column < gain[row].length ? -gain[row][column] : 0;
  }
}
