package dev.shoal.node.simulation;

import dev.shoal.protocol.routing.GroupEntries;
import dev.shoal.protocol.routing.GroupTable;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** Makes small group tables for tests. */
public final class SampleGroupTables {
  private static final int[] NO_ENTRIES = {};

  private SampleGroupTables() {}

  public static GroupTable of(Map<Long, Integer> groupOfHash) {
    Map<Integer, int[]> shards = new HashMap<>();
    groupOfHash.forEach((hash, group) -> {
      int fingerprint = GroupEntries.fingerprint(hash);
      shards.merge(
          GroupEntries.shardOf(fingerprint),
          new int[] {GroupEntries.entry(GroupEntries.tagOf(fingerprint), group, 0)},
          (one, other) ->
              IntStream.concat(IntStream.of(one), IntStream.of(other)).sorted().toArray());
    });
    return GroupTable.of(shard -> shards.getOrDefault(shard, NO_ENTRIES));
  }
}
