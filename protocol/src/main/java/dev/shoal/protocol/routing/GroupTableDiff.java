package dev.shoal.protocol.routing;

import com.google.common.collect.AbstractIterator;
import dev.shoal.fleet.v1.GroupTableChanges;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Iterator;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Encodes a {@link GroupTable} as its differences from another, and applies such differences. */
final class GroupTableDiff {
  private static final int ENTRIES_PER_CHUNK = 32_768;

  /** The counter of a change that removes its tag. */
  private static final int REMOVAL = 1;

  private GroupTableDiff() {}

  /**
   * Returns changes that cover every shard in order. Each is computed only when it is asked for.
   */
  static Iterator<GroupTableChanges> between(GroupTable base, GroupTable table) {
    return new AbstractIterator<>() {
      private int shard;

      @Override
      protected @Nullable GroupTableChanges computeNext() {
        if (shard == GroupEntries.SHARDS) {
          return endOfData();
        }
        GroupTableChanges.Builder changes = GroupTableChanges.newBuilder().setFirstShard(shard);
        for (;
            shard < GroupEntries.SHARDS && changes.getEntriesCount() < ENTRIES_PER_CHUNK;
            shard++) {
          addChanges(base.shard(shard), table.shard(shard), changes);
        }
        return changes.build();
      }
    };
  }

  /**
   * Returns a function that gives the base's shards with the changes applied. It must be asked for
   * each shard in order, and throws {@link IllegalArgumentException} if the changes are malformed.
   */
  static IntFunction<int[]> applying(Iterator<GroupTableChanges> changes, GroupTable base) {
    return new IntFunction<>() {
      private GroupTableChanges run = GroupTableChanges.getDefaultInstance();
      private int position;
      private long entries;

      @Override
      public int[] apply(int shard) {
        if (shard == run.getFirstShard() + run.getCountsCount()) {
          check(changes.hasNext(), "stop short");
          run = changes.next();
          position = 0;
          check(run.getFirstShard() == shard && run.getCountsCount() > 0, "skip a shard");
        }
        int count = run.getCounts(shard - run.getFirstShard());
        check(count >= 0 && count <= run.getEntriesCount() - position, "lack entries");
        int[] merged = merge(base.shard(shard), run, position, position + count);
        position += count;
        entries += merged.length;
        check(entries <= GroupTable.MAX_ENTRIES, "give too many entries");
        return merged;
      }
    };
  }

  private static void addChanges(int[] before, int[] after, GroupTableChanges.Builder changes) {
    int first = changes.getEntriesCount();
    int old = 0;
    for (int entry : after) {
      for (;
          old < before.length && GroupEntries.tag(before[old]) < GroupEntries.tag(entry);
          old++) {
        changes.addEntries(before[old] | REMOVAL);
      }
      if (old == before.length || before[old] != entry) {
        changes.addEntries(entry);
      }
      old +=
          old < before.length && GroupEntries.tag(before[old]) == GroupEntries.tag(entry) ? 1 : 0;
    }
    for (; old < before.length; old++) {
      changes.addEntries(before[old] | REMOVAL);
    }
    changes.addCounts(changes.getEntriesCount() - first);
  }

  private static int[] merge(int[] before, GroupTableChanges run, int from, int to) {
    if (from == to) {
      return before;
    }
    int[] merged = new int[before.length + to - from];
    int size = 0;
    int old = 0;
    for (int position = from; position < to; position++) {
      int change = run.getEntries(position);
      int tag = GroupEntries.tag(change);
      check(
          position == from || GroupEntries.tag(run.getEntries(position - 1)) < tag,
          "are not sorted");
      while (old < before.length && GroupEntries.tag(before[old]) < tag) {
        merged[size++] = before[old++];
      }
      old += old < before.length && GroupEntries.tag(before[old]) == tag ? 1 : 0;
      if (GroupEntries.counter(change) != REMOVAL) {
        merged[size++] = change;
      }
    }
    System.arraycopy(before, old, merged, size, before.length - old);
    return IntArrays.trim(merged, size + before.length - old);
  }

  private static void check(boolean holds, String fault) {
    if (!holds) {
      throw new IllegalArgumentException("the changes to a plan's group table " + fault);
    }
  }
}
