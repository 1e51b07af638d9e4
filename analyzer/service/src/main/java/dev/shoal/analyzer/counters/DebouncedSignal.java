package dev.shoal.analyzer.counters;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;

/**
 * A noisy figure. It counts as having reached a level only once it has stayed there for several
 * readings in a row, so that neither a lucky reading nor an unlucky one is taken for drift.
 */
final class DebouncedSignal {
  private static final int READINGS = 3;

  private final Deque<Double> latest = new ArrayDeque<>();

  // Before there are enough readings these are NaN, with which every comparison is false.
  private double atLeast = Double.NaN;
  private double atMost = Double.NaN;
  private double highest = Double.NaN;
  private double lowest = Double.NaN;

  void add(double value) {
    latest.addLast(value);
    if (latest.size() > READINGS) {
      latest.removeFirst();
    }
    if (latest.size() == READINGS) {
      atLeast = Collections.min(latest);
      atMost = Collections.max(latest);
      highest = Double.isNaN(highest) ? atLeast : Math.max(highest, atLeast);
      lowest = Double.isNaN(lowest) ? atMost : Math.min(lowest, atMost);
    }
  }

  /** Makes the present level the one that later readings are compared with. */
  void rebase() {
    highest = atLeast;
    lowest = atMost;
    latest.clear();
  }

  /** The lowest of the last few readings: the signal has stayed at or above this. */
  double atLeast() {
    return atLeast;
  }

  /** The highest of the last few readings: the signal has stayed at or below this. */
  double atMost() {
    return atMost;
  }

  /** The highest level reached since the last {@link #rebase}. */
  double highest() {
    return highest;
  }

  double lowest() {
    return lowest;
  }
}
