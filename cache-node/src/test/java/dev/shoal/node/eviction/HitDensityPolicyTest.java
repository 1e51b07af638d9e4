package dev.shoal.node.eviction;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Lifetime;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.GroupTable;
import dev.shoal.protocol.routing.PlanChunks;
import dev.shoal.protocol.routing.PlanTable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class HitDensityPolicyTest {
  private static final int ROOM = 200;
  private static final long KEY = WireHashes.mix(-1);

  private final HitDensityPolicy policy = new HitDensityPolicy("a");
  private final Map<Long, Integer> heat = new HashMap<>();
  private final List<Long> held = new ArrayList<>();
  private final Random random = new Random(1);
  private final PlanTable.Builder plan = PlanTable.builder(1, List.of("a", "b"));

  HitDensityPolicyTest() {
    policy.fit(Usage.newBuilder().setCapacityItems(ROOM).build());
  }

  @Test
  void aLoopTooLongToFitIsPartlyKeptWhereRecencyWouldKeepNothing() {
    assertThat(hitRatio(i -> i % (2 * ROOM))).isGreaterThan(0.35);
  }

  @Test
  void popularKeysOutlastAScan() {
    assertThat(hitRatio(i -> i % 4 == 0 ? -random.nextInt(ROOM / 2) : i)).isGreaterThan(0.22);
  }

  @Test
  void whenOnlyRecencyHelpsOldFavouritesMakeWay() {
    hitRatio(_ -> -random.nextInt(ROOM));

    assertThat(hitRatio(i -> i / 10 + random.nextInt(ROOM / 2))).isGreaterThan(0.87);
  }

  @Test
  void thePrimaryIsWorthThePriceOfAMissInSpareCopies() {
    policy.follow(plan.missPrice(20).build());
    int fresh = policy.heatOnArrival(KEY);

    float primary = Float.intBitsToFloat(policy.penalty(KEY, fresh, true));

    assertThat(primary).isEqualTo(20 * Float.intBitsToFloat(policy.penalty(KEY, fresh, false)));
  }

  @Test
  void aSpareThatIsWrittenButNotReadIsNotRenewedUntilItIsReadAgain() {
    List<Boolean> renewed = new ArrayList<>();
    for (int write = 0; write < 3; write++) {
      policy.departed(KEY, policy.heatOnArrival(KEY), false);
      renewed.add(policy.admitsUpdate(KEY));
    }

    assertThat(renewed).containsExactly(true, false, true);
  }

  @Test
  void aSpareThatIsReadBetweenWritesIsAlwaysRenewed() {
    for (int write = 0; write < 10; write++) {
      policy.departed(KEY, policy.heatAfterRead(KEY, policy.heatOnArrival(KEY)), false);

      assertThat(policy.admitsUpdate(KEY)).isTrue();
    }
  }

  @Test
  void aPlanGivesAHeadStartThatEndsOnceItForetellsNothing() {
    IntStream.range(0, 50_000).forEach(i -> plan.place(WireHashes.mix(i + 1L), new int[] {0}));
    policy.follow(plan.build());
    int fresh = policy.heatOnArrival(KEY);
    assertThat(policy.penalty(WireHashes.mix(1), fresh, false))
        .isGreaterThan(policy.penalty(KEY, fresh, false));

    double hits = hitRatio(i -> i % 2 == 0 ? i + 1 : -i / 8 - random.nextInt(ROOM / 4));

    assertThat(hits).isGreaterThan(0.35);
  }

  @Test
  void aStrictPlanAdmitsOnlyWhatItPlacesHereAndEvictsByLifetime() {
    plan.strict(true)
        .place(1, new int[] {1})
        .place(2, new int[] {0}, Lifetime.LIFETIME_SHORT)
        .place(3, new int[] {0}, Lifetime.LIFETIME_LONG)
        .place(4, new int[] {0}, Lifetime.LIFETIME_STABLE);
    policy.follow(
        PlanChunks.read(
            PlanChunks.of(plan.build(), PlanChunks.request(1, GroupTable.EMPTY).build(), List.of()),
            GroupTable.EMPTY));
    int fresh = policy.heatOnArrival(KEY);

    assertThat(LongStream.rangeClosed(1, 5).filter(policy::admitsSpare))
        .containsExactly(2L, 3L, 4L);
    assertThat(LongStream.rangeClosed(1, 4).map(key -> policy.penalty(key, fresh, true)))
        .isSorted()
        .doesNotHaveDuplicates();
  }

  private double hitRatio(IntUnaryOperator keyOfRead) {
    int reads = 40_000;
    return (double)
            IntStream.range(0, reads)
                .filter(i -> read(WireHashes.mix(keyOfRead.applyAsInt(i))))
                .count()
        / reads;
  }

  private boolean read(long key) {
    if (heat.computeIfPresent(key, policy::heatAfterRead) != null) {
      return true;
    }
    heat.put(key, policy.heatOnArrival(key));
    if (held.size() == ROOM) {
      Long victim =
          random
              .ints(16, 0, ROOM)
              .mapToObj(held::get)
              .min(Comparator.comparingInt(each -> policy.penalty(each, heat.get(each), true)))
              .orElseThrow();
      policy.departed(victim, heat.remove(victim), true);
      held.remove(victim);
    }
    held.add(key);
    return false;
  }
}
