package dev.shoal.analyzer.learning;

import dev.shoal.protocol.routing.GroupEntries;
import dev.shoal.protocol.routing.GroupTable;
import java.util.Arrays;

/**
 * A label, which is the number of a group, and a small count of votes for each of a bounded number
 * of hashes. It has the layout of a {@link GroupTable}, and takes memory only as it fills. Not safe
 * for use by several threads.
 *
 * <p>Votes follow Boyer and Moore, <i>MJRTY: A Fast Majority Vote Algorithm</i> (1991). They are
 * also the reference counts of a generalized CLOCK (Smith, 1978), so a full table forgets the
 * hashes that have gone longest without a vote.
 */
final class LabelTable {
  /** A low limit on votes lets a few overturn a label that has become wrong. */
  private static final int MAX_VOTES = 3;

  /**
   * The limit on the count of a hash whose label is {@link #set}, which is all that its bits hold.
   */
  private static final int MAX_SIGHTINGS = 15;

  private static final int[] NO_ENTRIES = {};

  private final int shardCapacity;
  private final int[][] shards = new int[GroupEntries.SHARDS][];
  private final char[] shardSizes = new char[GroupEntries.SHARDS];
  private final char[] clockHands = new char[GroupEntries.SHARDS];
  private final int[] groupSizes = new int[GroupEntries.GROUPS];
  private int size;

  /** Makes a table for about this many hashes, and at least one in each shard. */
  LabelTable(long capacity) {
    shardCapacity = Math.clamp(capacity / GroupEntries.SHARDS, 1, Short.MAX_VALUE);
    Arrays.fill(shards, NO_ENTRIES);
  }

  /** Makes a table that starts with the labels of a plan, as far as they fit. */
  LabelTable(long capacity, GroupTable start) {
    this(capacity);
    for (int shard = 0; shard < GroupEntries.SHARDS; shard++) {
      int[] entries = start.shard(shard);
      for (int at = 0; at < Math.min(entries.length, shardCapacity); at++) {
        insert(shard, at, GroupEntries.tag(entries[at]), GroupEntries.group(entries[at]));
      }
    }
  }

  /**
   * Returns the hash's label and votes, which {@link GroupEntries#group} and {@link
   * GroupEntries#counter} take apart, or {@link ObjectLabels#UNLABELLED}.
   */
  int entryOf(long hash) {
    int fingerprint = GroupEntries.fingerprint(hash);
    int shard = GroupEntries.shardOf(fingerprint);
    int at = GroupEntries.find(shards[shard], shardSizes[shard], GroupEntries.tagOf(fingerprint));
    return at < 0 ? ObjectLabels.UNLABELLED : (char) shards[shard][at];
  }

  /** Casts one vote. The label changes once other labels have used up the votes that it has. */
  void vote(long hash, int label) {
    update(hash, label, false);
  }

  /** Gives the hash this label, whatever label it had, and counts one more sighting of it. */
  void set(long hash, int label) {
    update(hash, label, true);
  }

  int size() {
    return size;
  }

  int sizeOf(int label) {
    return groupSizes[label];
  }

  /** How many hashes have each label. */
  int[] groupSizes() {
    return groupSizes.clone();
  }

  /** Returns a copy of one shard without its votes, as a {@link GroupTable} holds it. */
  int[] exportShard(int shard) {
    int[] entries = new int[shardSizes[shard]];
    for (int at = 0; at < entries.length; at++) {
      entries[at] = shards[shard][at] - GroupEntries.counter(shards[shard][at]);
    }
    return entries;
  }

  private void update(long hash, int label, boolean overrule) {
    int fingerprint = GroupEntries.fingerprint(hash);
    int shard = GroupEntries.shardOf(fingerprint);
    int tag = GroupEntries.tagOf(fingerprint);
    int[] entries = shards[shard];
    int at = GroupEntries.find(entries, shardSizes[shard], tag);
    if (at < 0) {
      int position = ~at;
      if (shardSizes[shard] == shardCapacity && evict(shard) < position) {
        position--;
      }
      insert(shard, position, tag, label);
      return;
    }
    int former = GroupEntries.group(entries[at]);
    int votes = GroupEntries.counter(entries[at]);
    if (overrule || former == label) {
      votes = Math.min(overrule ? MAX_SIGHTINGS : MAX_VOTES, votes + 1);
    } else if (votes > 1) {
      entries[at]--;
      return;
    } else {
      votes = 1;
    }
    entries[at] = GroupEntries.entry(tag, label, votes);
    groupSizes[former]--;
    groupSizes[label]++;
  }

  private void insert(int shard, int at, int tag, int label) {
    int count = shardSizes[shard]++;
    if (count == shards[shard].length) {
      shards[shard] = Arrays.copyOf(shards[shard], Math.min(shardCapacity, count + 4 + count / 8));
    }
    System.arraycopy(shards[shard], at, shards[shard], at + 1, count - at);
    shards[shard][at] = GroupEntries.entry(tag, label, 1);
    groupSizes[label]++;
    size++;
  }

  /**
   * Advances the shard's clock hand, taking a vote from each entry that it passes, and removes the
   * first entry that has none. Returns where that entry was.
   */
  private int evict(int shard) {
    int[] entries = shards[shard];
    int at = clockHands[shard] % shardCapacity;
    while (GroupEntries.counter(entries[at]) > 0) {
      entries[at]--;
      at = (at + 1) % shardCapacity;
    }
    clockHands[shard] = (char) at;
    groupSizes[GroupEntries.group(entries[at])]--;
    size--;
    shardSizes[shard]--;
    System.arraycopy(entries, at + 1, entries, at, shardSizes[shard] - at);
    return at;
  }
}
