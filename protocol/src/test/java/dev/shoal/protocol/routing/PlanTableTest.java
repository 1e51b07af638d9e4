package dev.shoal.protocol.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.fleet.v1.PlanChunk;
import java.util.List;
import org.junit.jupiter.api.Test;

class PlanTableTest {
  private final PlanTable.Builder builder = PlanTable.builder(3, List.of("a", "b", "c"));

  @Test
  void aLargePlanTravelsWholeInSmallChunks() {
    for (int i = 1; i <= 100_000; i++) {
      builder.route(i, new int[] {i % 3, (i + 1) % 3}, 1 + i % 2).place(-i, new int[] {i % 3});
    }
    PlanTable sent = builder.build();

    List<PlanChunk> chunks = sent.toChunks();
    PlanTable received = PlanTable.fromChunks(chunks.iterator());

    assertThat(chunks).allMatch(chunk -> chunk.getSerializedSize() < 1 << 20);
    assertThat(received.number()).isEqualTo(3);
    assertThat(received.members()).containsExactly("a", "b", "c");
    assertThat(received.routes().equals(sent.routes())).isTrue();
    assertThat(received.placements().equals(sent.placements())).isTrue();
  }

  @Test
  void aRowThatNamesNoMemberOrAnUnknownOneIsRefused() {
    assertThatThrownBy(() -> builder.place(1, new int[] {3})).hasMessageContaining("member 3 of 3");
    assertThatThrownBy(() -> builder.route(1, new int[] {}, 1)).hasMessageContaining("0 members");
  }
}
