package dev.shoal.protocol.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Lists;
import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.lang.reflect.Field;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class PlanTableTest {
  private final PlanTable.Builder builder = PlanTable.builder(3, List.of("a", "b", "c"));

  @Test
  void aLargePlanTravelsWholeInSmallChunks() {
    for (int i = 1; i <= 100_000; i++) {
      builder.route(i, new int[] {i % 3, (i + 1) % 3}, 1 + i % 2).place(-i, new int[] {i % 3});
    }
    PlanTable sent = builder.build();

    List<PlanChunk> chunks =
        Lists.newArrayList(
            PlanChunks.of(sent, PlanChunks.request(3, GroupTable.EMPTY).build(), List.of()));
    PlanTable received = PlanChunks.read(chunks.iterator(), GroupTable.EMPTY);

    assertThat(chunks).allMatch(chunk -> chunk.getSerializedSize() < 1 << 20);
    assertThat(received.number()).isEqualTo(3);
    assertThat(received.members()).containsExactly("a", "b", "c");
    assertThat(received.routes().equals(sent.routes())).isTrue();
    assertThat(received.placements().equals(sent.placements())).isTrue();
  }

  /** An analyzer of the first release carries over the first routes in its hash table's order. */
  @Test
  @Tag("A1")
  void routesTakenFromOneEndOfAHashTableDoNotLengthenLookUps() throws ReflectiveOperationException {
    Long2ObjectMap<String> earlier = new Long2ObjectOpenHashMap<>();
    LongStream.rangeClosed(1, 190_000).forEach(i -> earlier.put(WireHashes.mix(i), ""));
    Long2ObjectMap<String> unsalted = new Long2ObjectOpenHashMap<>(95_000);
    LongStream.concat(
            earlier.keySet().longStream().limit(50_000),
            LongStream.rangeClosed(1, 45_000).map(i -> WireHashes.mix(-i)))
        .forEach(type -> {
          unsalted.put(type, "");
          builder.route(type, new int[] {0}, 1);
        });

    assertThat(probesPerMiss(unsalted)).isGreaterThan(1000);
    assertThat(probesPerMiss(field(builder.build().routes(), "map"))).isLessThan(10);
  }

  /** The mean number of cells that linear probing reads in a fastutil map to find a key absent. */
  private static double probesPerMiss(Object map) throws ReflectiveOperationException {
    long[] cells = (long[]) field(map, "key");
    long probes = 0;
    int run = 0;
    for (long cell : cells) {
      run = cell == 0 ? 0 : run + 1;
      probes += run + 1;
    }
    return probes / (double) cells.length;
  }

  private static Object field(Object owner, String name) throws ReflectiveOperationException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }

  @Test
  void aRowThatNamesNoMemberOrAnUnknownOneIsRefused() {
    assertThatThrownBy(() -> builder.place(1, new int[] {3})).hasMessageContaining("member 3 of 3");
    assertThatThrownBy(() -> builder.route(1, new int[] {}, 1)).hasMessageContaining("0 members");
  }
}
