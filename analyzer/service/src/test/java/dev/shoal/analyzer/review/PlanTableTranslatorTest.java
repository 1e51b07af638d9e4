package dev.shoal.analyzer.review;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.analyzer.sampling.SampleBuilder;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.GroupTable;
import dev.shoal.protocol.routing.PlanChunks;
import dev.shoal.protocol.routing.PlanTable;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class PlanTableTranslatorTest {
  private static final List<String> MEMBERS = List.of("a", "b");

  @Test
  @Tag("A1")
  void theRoutesThatArePassedOnAreThoseSeenMostRecently() {
    PlanTable plan = PlanTable.NONE;
    for (int number = 1; number <= 7; number++) {
      SampleBuilder seen = new SampleBuilder();
      typesOf(number).forEach(type -> seen.read(type, 1, 1));
      RouteTable routes = new RouteTable(20_000);
      IntStream.range(0, 20_000)
          .forEach(request -> routes.set(request, new int[] {request % 2}, 1));
      plan =
          new PlanTableTranslator(seen.build(), MEMBERS)
              .toTable(number, new Plan(routes, new Placement(1, 2)), plan)
              .build();
      // A new analyzer has only what travelled.
      plan =
          PlanChunks.read(
              PlanChunks.of(plan, PlanChunks.request(number, GroupTable.EMPTY).build(), List.of()),
              GroupTable.EMPTY);
    }

    PlanTable last = plan;
    assertThat(
            IntStream.rangeClosed(1, 7)
                .mapToLong(number -> typesOf(number).filter(last.routes()::containsKey).count()))
        .containsExactly(0L, 0L, 0L, 10_000L, 20_000L, 20_000L, 20_000L);
  }

  @Test
  @Tag("A3")
  void membersAreAskedOnlyAboutTheEvidenceAndOneThatCannotAnswerHoldsWhatIsPlanned() {
    SampleBuilder seen = new SampleBuilder();
    LongStream.of(10, 20, 30).forEach(key -> seen.read(1, key, 1));
    Placement planned = new Placement(3, 2);
    planned.add(0, 0);
    planned.add(1, 2);

    Placement held =
        new PlanTableTranslator(seen.build(), MEMBERS)
            .held(
                (member, keys) -> {
                  assertThat(keys).containsExactly(10, 20, 30);
                  return member.equals("a")
                      ? Optional.of(BitSet.valueOf(new long[] {0b010}))
                      : Optional.empty();
                },
                planned);

    assertThat(IntStream.range(0, 3).mapToObj(held::holders))
        .containsExactly(new int[] {}, new int[] {0}, new int[] {1});
  }

  private static LongStream typesOf(int plan) {
    return LongStream.range(plan * 20_000L, (plan + 1) * 20_000L).map(WireHashes::mix);
  }
}
