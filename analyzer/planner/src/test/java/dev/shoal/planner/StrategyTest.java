package dev.shoal.planner;

import static dev.shoal.planner.Workloads.communities;
import static dev.shoal.planner.Workloads.problem;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.planner.model.Lifetime;
import dev.shoal.planner.model.Moves;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.Problem;
import dev.shoal.planner.model.Routes;
import dev.shoal.planner.model.Score;
import dev.shoal.planner.model.Workload;
import dev.shoal.planner.placing.Placer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StrategyTest {
  @ParameterizedTest
  @EnumSource
  void routesEveryRequestTypeAndKeepsToCapacity(Strategy strategy) {
    Problem problem = problem(communities(6, 1), 3, 50);

    Plan plan = strategy.plan(problem, Plan.none(problem));

    for (int request = 0; request < problem.workload().requests(); request++) {
      assertThat(plan.routes().split(request)).isPositive();
      assertThat(plan.routes().ranked(request)).doesNotHaveDuplicates();
    }
    assertThat(plan.placement().copiesByNode()).containsExactly(50, 50, 50);
  }

  @ParameterizedTest
  @EnumSource
  void givesTheSamePlanForTheSameInput(Strategy strategy) {
    Problem problem = problem(communities(5, 2), 4, 45);

    assertThat(strategy.plan(problem, Plan.none(problem)))
        .usingRecursiveComparison()
        .isEqualTo(strategy.plan(problem, Plan.none(problem)));
  }

  @ParameterizedTest
  @EnumSource(
      names = {"AUTO", ".*GRAPH", "SCHISM", "BREADTH_FIRST"},
      mode = EnumSource.Mode.MATCH_ANY)
  void findsCommunitiesThatShareNothing(Strategy strategy) {
    Problem problem = problem(communities(8, 3), 4, 2 * Workloads.COMMUNITY_OBJECTS);

    Score score = Score.of(problem, strategy.plan(problem, Plan.none(problem)));

    assertThat(score.cost()).isZero();
    assertThat(score.load()).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource
  void copesWithOneNodeAndWithMoreNodesThanRequestTypes(Strategy strategy) {
    Workload.Builder workload = Workloads.objects(2).read(0, 5);
    workload.endRequest();
    workload.endRequest();
    for (int nodes : new int[] {1, 7}) {
      Problem problem = problem(workload, nodes, 1);

      Plan plan = strategy.plan(problem, Plan.none(problem));

      assertThat(Score.of(problem, plan).local()).isEqualTo(1);
      assertThat(plan.routes().split(1)).as("a request type without reads").isZero();
    }
  }

  @ParameterizedTest
  @EnumSource
  void movesNoMoreThanTheCap(Strategy strategy) {
    Problem free = problem(communities(8, 3), 4, 2 * Workloads.COMMUNITY_OBJECTS);
    Plan scattered = Plan.none(free);
    for (int object = 0; object < free.workload().objects(); object++) {
      scattered.placement().add(object % 4, object);
    }
    Problem capped =
        new Problem(free.workload(), free.fleet(), free.replication(), free.prices(), 10);

    Plan plan = strategy.plan(capped, scattered);

    assertThat(Moves.between(scattered.placement(), plan.placement(), free.workload()).bytes())
        .isLessThanOrEqualTo(10);
  }

  @Test
  void aCappedPlanGoesPartOfTheWay() {
    Problem free = problem(communities(8, 3), 4, 4 * Workloads.COMMUNITY_OBJECTS);
    Routes across = new Routes(free.workload().requests());
    for (int request = 0; request < across.requests(); request++) {
      across.set(request, new int[] {request / 60}, 1);
    }
    Plan before = new Plan(across, Placer.place(free, across));
    Plan whole = Strategy.AUTO.plan(free, before);
    long half = Moves.between(before.placement(), whole.placement(), free.workload()).bytes() / 2;

    Plan part =
        Strategy.AUTO.plan(
            new Problem(free.workload(), free.fleet(), free.replication(), free.prices(), half),
            before);

    assertThat(Score.of(free, part).cost())
        .isStrictlyBetween(Score.of(free, whole).cost(), Score.of(free, before).cost());
  }

  @Test
  void whatIsReplicatedIsStableWhatIsDealtIsLongAndTheRestIsShort() {
    Problem problem = problem(communities(12, 3), 3, 160);

    Placement placement = Strategy.REPLICATED.plan(problem, Plan.none(problem)).placement();

    Map<Lifetime, List<Integer>> copies =
        IntStream.range(0, placement.objects())
            .boxed()
            .collect(
                Collectors.groupingBy(
                    placement::lifetime,
                    Collectors.mapping(placement::copies, Collectors.toList())));
    assertThat(copies.get(Lifetime.STABLE)).containsOnly(3);
    assertThat(copies.get(Lifetime.LONG)).isNotEmpty().doesNotContain(0);
    assertThat(copies.get(Lifetime.SHORT)).contains(0, 1);
  }

  @ParameterizedTest
  @EnumSource(names = {"REPLICATED", "COMPACT"})
  void aRequestTypeThatWouldFillANodeIsNotCopiedToAll(Strategy strategy) {
    Workload.Builder workload = Workload.builder();
    for (int objects : new int[] {60, 10, 10, 10}) {
      for (int i = 0; i < objects; i++) {
        workload.read(workload.addObject(1, 0), 10);
      }
      workload.endRequest();
    }
    Problem problem = problem(workload, 4, 50);

    Plan plan = strategy.plan(problem, Plan.none(problem));

    assertThat(Score.of(problem, plan).miss()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void plansNothingForNoReads(Strategy strategy) {
    Problem problem = problem(Workload.builder(), 3, 10);

    Plan plan = strategy.plan(problem, Plan.none(problem));

    assertThat(Arrays.stream(plan.placement().copiesByNode()).sum()).isZero();
  }
}
