package dev.shoal.planner;

import static dev.shoal.planner.Workloads.communities;
import static dev.shoal.planner.Workloads.problem;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.planner.model.CopyLifetime;
import dev.shoal.planner.model.CopyMovement;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import dev.shoal.planner.placement.CopyPlacer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PlanningStrategyTest {
  @ParameterizedTest
  @EnumSource
  void routesEveryRequestTypeAndKeepsToCapacity(PlanningStrategy strategy) {
    PlanningProblem problem = problem(communities(6, 1), 3, 50);

    Plan plan = strategy.plan(problem, Plan.none(problem));

    for (int request = 0; request < problem.workload().requests(); request++) {
      assertThat(plan.routes().split(request)).isPositive();
      assertThat(plan.routes().ranked(request)).doesNotHaveDuplicates();
    }
    assertThat(plan.placement().copiesByNode()).containsExactly(50, 50, 50);
  }

  @ParameterizedTest
  @EnumSource
  void givesTheSamePlanForTheSameInput(PlanningStrategy strategy) {
    PlanningProblem problem = problem(communities(3, 2), 4, 27);

    assertThat(strategy.plan(problem, Plan.none(problem)))
        .usingRecursiveComparison()
        .isEqualTo(strategy.plan(problem, Plan.none(problem)));
  }

  @ParameterizedTest
  @EnumSource(
      names = {"AUTO", ".*GRAPH", "SCHISM", "BREADTH_FIRST"},
      mode = EnumSource.Mode.MATCH_ANY)
  void findsCommunitiesThatShareNothing(PlanningStrategy strategy) {
    PlanningProblem problem = problem(communities(8, 3), 4, 2 * Workloads.COMMUNITY_OBJECTS);

    PlanScore score = PlanScore.of(problem, strategy.plan(problem, Plan.none(problem)));

    assertThat(score.cost()).isZero();
    assertThat(score.load()).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource
  void copesWithOneNodeAndWithMoreNodesThanRequestTypes(PlanningStrategy strategy) {
    Workload.Builder workload = Workloads.objects(2).read(0, 5);
    workload.endRequest();
    workload.endRequest();
    for (int nodes : new int[] {1, 7}) {
      PlanningProblem problem = problem(workload, nodes, 1);

      Plan plan = strategy.plan(problem, Plan.none(problem));

      assertThat(PlanScore.of(problem, plan).local()).isEqualTo(1);
      assertThat(plan.routes().split(1)).as("a request type without reads").isZero();
    }
  }

  @ParameterizedTest
  @EnumSource
  void movesNoMoreThanTheCap(PlanningStrategy strategy) {
    PlanningProblem free = problem(communities(4, 3), 4, Workloads.COMMUNITY_OBJECTS);
    Plan scattered = Plan.none(free);
    for (int object = 0; object < free.workload().objects(); object++) {
      scattered.placement().add(object % 4, object);
    }
    PlanningProblem capped =
        new PlanningProblem(free.workload(), free.fleet(), free.replication(), free.prices(), 10);

    Plan plan = strategy.plan(capped, scattered);

    assertThat(
            CopyMovement.between(scattered.placement(), plan.placement(), free.workload()).bytes())
        .isLessThanOrEqualTo(10);
  }

  @Test
  void aCappedPlanGoesPartOfTheWay() {
    PlanningProblem free = problem(communities(8, 3), 4, 4 * Workloads.COMMUNITY_OBJECTS);
    RouteTable across = new RouteTable(free.workload().requests());
    for (int request = 0; request < across.requests(); request++) {
      across.set(request, new int[] {request / 60}, 1);
    }
    Plan before = new Plan(across, CopyPlacer.place(free, across));
    Plan whole = PlanningStrategy.AUTO.plan(free, before);
    long half =
        CopyMovement.between(before.placement(), whole.placement(), free.workload()).bytes() / 2;

    Plan part =
        PlanningStrategy.AUTO.plan(
            new PlanningProblem(
                free.workload(), free.fleet(), free.replication(), free.prices(), half),
            before);

    assertThat(PlanScore.of(free, part).cost())
        .isStrictlyBetween(PlanScore.of(free, whole).cost(), PlanScore.of(free, before).cost());
  }

  @Test
  void whatIsReplicatedIsStableWhatIsDealtIsLongAndTheRestIsShort() {
    PlanningProblem problem = problem(communities(12, 3), 3, 160);

    Placement placement = PlanningStrategy.REPLICATED.plan(problem, Plan.none(problem)).placement();

    Map<CopyLifetime, List<Integer>> copies =
        IntStream.range(0, placement.objects())
            .boxed()
            .collect(
                Collectors.groupingBy(
                    placement::lifetime,
                    Collectors.mapping(placement::copies, Collectors.toList())));
    assertThat(copies.get(CopyLifetime.STABLE)).containsOnly(3);
    assertThat(copies.get(CopyLifetime.LONG)).isNotEmpty().doesNotContain(0);
    assertThat(copies.get(CopyLifetime.SHORT)).contains(0, 1);
  }

  @ParameterizedTest
  @EnumSource(names = {"REPLICATED", "COMPACT"})
  void aRequestTypeThatWouldFillANodeIsNotCopiedToAll(PlanningStrategy strategy) {
    Workload.Builder workload = Workload.builder();
    for (int objects : new int[] {60, 10, 10, 10}) {
      for (int i = 0; i < objects; i++) {
        workload.read(workload.addObject(1, 0), 10);
      }
      workload.endRequest();
    }
    PlanningProblem problem = problem(workload, 4, 50);

    Plan plan = strategy.plan(problem, Plan.none(problem));

    assertThat(PlanScore.of(problem, plan).miss()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void plansNothingForNoReads(PlanningStrategy strategy) {
    PlanningProblem problem = problem(Workload.builder(), 3, 10);

    Plan plan = strategy.plan(problem, Plan.none(problem));

    assertThat(Arrays.stream(plan.placement().copiesByNode()).sum()).isZero();
  }
}
