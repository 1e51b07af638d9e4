package dev.shoal.planner.grouping;

import dev.shoal.planner.placement.PlacementCostModel;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.Arrays;

/**
 * Finds the objects of a level that can be treated as one: those that the same vertices read at
 * about the same rate per unit of space, and that are written and held alike. They are matched by a
 * hash of those properties.
 */
final class ObjectBundles {
  private final int[] bundleOf;
  private final int count;

  ObjectBundles(HypergraphLevel level) {
    long[] signatures = signatures(level);
    Long2IntOpenHashMap bySignature = new Long2IntOpenHashMap(signatures.length);
    bySignature.defaultReturnValue(-1);
    bundleOf = new int[signatures.length];
    for (int object = 0; object < signatures.length; object++) {
      int fresh = bySignature.size();
      int known = bySignature.putIfAbsent(signatures[object], fresh);
      bundleOf[object] = known < 0 ? fresh : known;
    }
    count = bySignature.size();
  }

  int count() {
    return count;
  }

  /** Each object's bundle. */
  int[] ofObjects() {
    return bundleOf;
  }

  private static long[] signatures(HypergraphLevel level) {
    PlacementCostModel costModel = level.costModel;
    long[] signatures = new long[level.objects()];
    Arrays.setAll(signatures, object -> HashCommon.murmurHash3(~costModel.likeness(object)));
    for (int vertex = 0; vertex < level.vertices(); vertex++) {
      for (int entry = level.firstEntry(vertex); entry < level.firstEntry(vertex + 1); entry++) {
        int object = level.object(entry);
        long reader = (long) vertex << Integer.SIZE | costModel.density(object, level.reads(entry));
        signatures[object] += HashCommon.murmurHash3(reader);
      }
    }
    return signatures;
  }
}
