package dev.shoal.sidecar;

import dev.shoal.protocol.routing.GroupEntries;
import dev.shoal.protocol.routing.GroupTable;
import java.util.Arrays;

/**
 * Makes a series of group tables. A change copies its shard, so earlier tables stay as they are.
 */
public final class GroupTableEditor {
  private final int[][] shards = new int[GroupEntries.SHARDS][0];
  private int size;

  public GroupTableEditor put(long hash, int group) {
    int fingerprint = GroupEntries.fingerprint(hash);
    int tag = GroupEntries.tagOf(fingerprint);
    int[] before = shards[GroupEntries.shardOf(fingerprint)];
    int at = GroupEntries.find(before, before.length, tag);
    int[] after = Arrays.copyOf(before, before.length + (at < 0 ? 1 : 0));
    if (at < 0) {
      at = ~at;
      System.arraycopy(before, at, after, at + 1, before.length - at);
      size++;
    }
    after[at] = GroupEntries.entry(tag, group, 0);
    shards[GroupEntries.shardOf(fingerprint)] = after;
    return this;
  }

  void remove(long hash) {
    int fingerprint = GroupEntries.fingerprint(hash);
    int[] before = shards[GroupEntries.shardOf(fingerprint)];
    int at = GroupEntries.find(before, before.length, GroupEntries.tagOf(fingerprint));
    if (at >= 0) {
      int[] after = Arrays.copyOf(before, before.length - 1);
      System.arraycopy(before, at + 1, after, at, after.length - at);
      shards[GroupEntries.shardOf(fingerprint)] = after;
      size--;
    }
  }

  int size() {
    return size;
  }

  public GroupTable table() {
    return GroupTable.of(shard -> shards[shard]);
  }
}
