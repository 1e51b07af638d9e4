package dev.shoal.planner.grouping;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Orders in which to visit vertices. */
final class VisitOrder {
  private VisitOrder() {}

  /** The numbers from 0 up to {@code size}, in order. */
  static int[] identity(int size) {
    int[] order = new int[size];
    Arrays.setAll(order, i -> i);
    return order;
  }

  /** The numbers from 0 up to {@code size}, in random order, by a Fisher-Yates shuffle. */
  static int[] shuffled(int size, SplittableRandom random) {
    int[] order = new int[size];
    for (int i = 0; i < size; i++) {
      int other = random.nextInt(i + 1);
      order[i] = order[other];
      order[other] = i;
    }
    return order;
  }
}
