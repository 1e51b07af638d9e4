package dev.shoal.analyzer.learning;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.protocol.routing.GroupEntries;
import dev.shoal.protocol.routing.GroupTable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class LabelTableTest {
  private static int labelOf(LabelTable table, long hash) {
    return GroupEntries.group(table.entryOf(hash));
  }

  @Test
  void aLabelChangesOnlyOnceOthersHaveUsedUpItsVotes() {
    LabelTable table = new LabelTable(1_000_000);
    IntStream.range(0, 10).forEach(_ -> table.vote(7, 1));

    table.vote(7, 2);
    table.vote(7, 3);
    assertThat(labelOf(table, 7)).isEqualTo(1);
    table.vote(7, 2);

    assertThat(labelOf(table, 7)).isEqualTo(2);
    assertThat(table.groupSizes()).startsWith(0, 0, 1, 0);
  }

  @Test
  @Tag("A1")
  void aFullTableStaysWithinItsSizeAndForgetsWhatWasSeenLongestAgo() {
    int capacity = 8 * GroupEntries.SHARDS;
    LabelTable table = new LabelTable(capacity);
    for (int hash = 1; hash <= 6 * capacity; hash++) {
      table.set(hash, 1);
      table.set(-(hash % 1000) - 1, 2);
    }

    assertThat(table.size())
        .isLessThanOrEqualTo(capacity)
        .isEqualTo(Arrays.stream(table.groupSizes()).sum());
    assertThat(known(table, -1000)).as("seen all along").isEqualTo(1000);
    assertThat(known(table, 6 * capacity - 1000)).as("seen last").isGreaterThan(980);
    assertThat(known(table, 1)).as("seen first").isLessThan(30);
  }

  @Test
  void aTableThatStartsFromAPlanHasItsLabels() {
    LabelTable table = new LabelTable(1_000_000);
    IntStream.range(0, 200_000).forEach(hash -> table.set(hash, hash % GroupEntries.GROUPS));
    GroupTable exported = GroupTable.of(table::exportShard);

    LabelTable resumed = new LabelTable(1_000_000, exported);

    assertThat(GroupTable.of(resumed::exportShard).checksum()).isEqualTo(exported.checksum());
    assertThat(exported.groupOf(5000)).isEqualTo(5000 - GroupEntries.GROUPS);
  }

  private static long known(LabelTable table, int first) {
    return IntStream.range(first, first + 1000)
        .filter(hash -> table.entryOf(hash) != ObjectLabels.UNLABELLED)
        .count();
  }
}
