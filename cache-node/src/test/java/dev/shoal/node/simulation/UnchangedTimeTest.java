package dev.shoal.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.cache.v1.GetResult;
import dev.shoal.fleet.v1.Consistency;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What a fill lease says of how long its key has gone unwritten. */
@ParameterizedClass
@EnumSource(names = {"CONSISTENCY_STRONG", "CONSISTENCY_SNAPSHOT"})
class UnchangedTimeTest extends RaceScenario {
  private final String key;

  UnchangedTimeTest(Consistency mode) {
    fleet = fleetOf(3, mode, 64);
    key = keyHomedAt("a");
    pass(30_000);
  }

  @Test
  void everyKindOfWriteStartsItAgain() {
    List<Supplier<CompletableFuture<?>>> writes =
        List.of(
            () -> at("c").delete(key),
            () -> at("c").invalidate("key"),
            () -> at("c").endWrite(key, await(at("c").beginWrite(key)), null));
    for (Supplier<CompletableFuture<?>> write : writes) {
      pass(5_000);
      assertThat(unchangedMillis()).isGreaterThan(4_000);

      await(write.get());
      pass(1_000);

      assertThat(unchangedMillis()).isBetween(800L, 1_100L);
    }
  }

  @Test
  void aDeadWritersLeaseCountsUntilItExpires() {
    await(at("c").beginWrite(key));

    pass(13_000);

    assertThat(unchangedMillis()).isBetween(2_000L, 3_500L);
  }

  @Test
  void aDiscardRemovesTheValueAndIsNoWrite() {
    await(at("b").fill(key, fillLease("b", key), "v1"));

    await(at("c").discard(key));

    assertThat(unchangedMillis()).isGreaterThan(20_000);
  }

  @Test
  void aNewHomeDoesNotVouchForTheTimeBeforeItHadTheSlot() {
    await(at("c").delete(key));
    long writtenAt = fleet.timeline.now();

    fleet.unwanted.add("a");
    fleet.settle();
    pass(1_000);

    assertThat(homeOf(key)).isNotEqualTo("a");
    assertThat(unchangedMillis())
        .isLessThanOrEqualTo(TimeUnit.NANOSECONDS.toMillis(fleet.timeline.now() - writtenAt));
  }

  private long unchangedMillis() {
    GetResult miss = readWithLease("b", key);
    assertThat(miss.getLease()).isNotZero();
    await(at("b").fill(key, miss.getLease(), null));
    return TimeUnit.NANOSECONDS.toMillis(miss.getUnchangedNanos());
  }
}
