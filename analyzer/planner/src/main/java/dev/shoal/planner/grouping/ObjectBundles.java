package dev.shoal.planner.grouping;

import dev.shoal.planner.placement.ObjectDemand;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.Arrays;

/** Finds the objects of a level that the same vertices read, each about as densely. */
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
    ObjectDemand demand = level.demand;
    long[] signatures = new long[level.objects()];
    Arrays.setAll(signatures, object -> HashCommon.murmurHash3(~demand.likeness(object)));
    for (int vertex = 0; vertex < level.vertices(); vertex++) {
      for (int pin = level.firstPin(vertex); pin < level.firstPin(vertex + 1); pin++) {
        int object = level.object(pin);
        long reader = (long) vertex << Integer.SIZE | demand.density(object, level.reads(pin));
        signatures[object] += HashCommon.murmurHash3(reader);
      }
    }
    return signatures;
  }
}
