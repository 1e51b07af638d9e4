package dev.shoal.planner;

import static dev.shoal.planner.Workloads.communities;
import static dev.shoal.planner.Workloads.problem;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.Problem;
import dev.shoal.planner.model.Score;
import dev.shoal.planner.model.Workload;
import java.util.Arrays;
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
  void plansNothingForNoReads(Strategy strategy) {
    Problem problem = problem(Workload.builder(), 3, 10);

    Plan plan = strategy.plan(problem, Plan.none(problem));

    assertThat(Arrays.stream(plan.placement().copiesByNode()).sum()).isZero();
  }
}
