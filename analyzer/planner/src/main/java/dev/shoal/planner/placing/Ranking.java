package dev.shoal.planner.placing;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;

/** Orders objects by a positive worth, without boxing. */
final class Ranking {
  private final LongArrayList entries = new LongArrayList();

  /** Leaves out an object that is worth nothing. */
  void add(int object, float worth) {
    if (worth > 0) {
      entries.add((long) Float.floatToRawIntBits(worth) << Integer.SIZE | object);
    }
  }

  int[] bestFirst() {
    int size = entries.size();
    Arrays.sort(entries.elements(), 0, size);
    int[] objects = new int[size];
    Arrays.setAll(objects, rank -> (int) entries.getLong(size - 1 - rank));
    return objects;
  }
}
