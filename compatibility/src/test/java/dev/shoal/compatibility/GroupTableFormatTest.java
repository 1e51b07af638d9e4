package dev.shoal.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.protocol.routing.GroupEntries;
import dev.shoal.protocol.routing.GroupTable;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Pins the format of a plan's group table. The expected values never move. */
class GroupTableFormatTest {
  private static final String WAY_OUT =
      "Pods of different releases must agree on this value during an upgrade. Undo the change";

  private static final long ITEM_HASH = 0xf07ef77bfef4a824L;

  @Test
  void aHashKeepsItsFingerprintShardAndTag() {
    int fingerprint = GroupEntries.fingerprint(ITEM_HASH);

    assertThat(
            List.of(
                fingerprint, GroupEntries.shardOf(fingerprint), GroupEntries.tagOf(fingerprint)))
        .as(WAY_OUT)
        .containsExactly(0x5ac64d6d, 0x5ac6, 19821);
  }

  @Test
  void anEntryKeepsItsBits() {
    assertThat(List.of(GroupEntries.SHARDS, GroupEntries.GROUPS, GroupEntries.entry(-2, 0xabc, 1)))
        .as(WAY_OUT)
        .containsExactly(65_536, 4096, 0xfffeabc1);
  }

  @Test
  void aTableKeepsItsOrderAndChecksum() {
    int[] entries = {0x80000010, 0x4d6dabc0, 0x7fff0020};
    GroupTable table = GroupTable.of(shard -> shard == 0x5ac6 ? entries : new int[0]);

    assertThat(table.groupOf(ITEM_HASH)).as(WAY_OUT).isEqualTo(0xabc);
    assertThat(table.checksum()).as(WAY_OUT).isEqualTo(0xe6cdf20ae4c7a18cL);
    assertThat(GroupTable.EMPTY.checksum()).as(WAY_OUT).isZero();
  }
}
