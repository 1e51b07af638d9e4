package dev.shoal.planner;

import static dev.shoal.planner.Workloads.COMMUNITY_OBJECTS;
import static dev.shoal.planner.Workloads.communities;
import static dev.shoal.planner.Workloads.problem;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.planner.model.CopyMovement;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CostMinimizingPlannerTest {
  private static Plan firstPlan(PlanningProblem problem) {
    return PlanningStrategy.AUTO.plan(problem, Plan.none(problem));
  }

  private static long moves(Plan from, Plan to, PlanningProblem problem) {
    return CopyMovement.between(from.placement(), to.placement(), problem.workload()).copies();
  }

  @Test
  void splitsARequestTypeThatOutweighsANode() {
    Workload.Builder workload = communities(4, 1);
    int heavy = workload.read(0, 30_000).endRequest();
    PlanningProblem problem = problem(workload, 4, 60);

    Plan plan = firstPlan(problem);

    assertThat(plan.routes().split(heavy)).isGreaterThan(2);
    assertThat(PlanScore.of(problem, plan).load()).isLessThan(1.06);
  }

  @Test
  void evensTheLoadOfAFewRequestTypesThatDoNotPack() {
    Workload.Builder workload = Workloads.objects(5);
    IntStream.range(0, 5).forEach(object -> workload.read(object, 100).endRequest());
    PlanningProblem problem = problem(workload, 2, 5);

    assertThat(PlanScore.of(problem, firstPlan(problem)).load()).isLessThan(1.06);
  }

  @Test
  void ranksSpillNodesByHowMuchOfTheRequestTheyHold() {
    PlanningProblem problem = problem(communities(2, 1), 4, 35);
    Plan plan = firstPlan(problem);

    for (int request = 0; request < problem.workload().requests(); request++) {
      double[] local = plan.localReads(problem.workload(), request);
      int[] ranked = plan.routes().ranked(request);
      assertThat(ranked).hasSizeGreaterThan(1);
      IntStream.range(0, 4)
          .filter(node -> node != ranked[0])
          .forEach(node -> assertThat(local[node]).isLessThanOrEqualTo(local[ranked[1]]));
    }
  }

  @Test
  void onTheSameTrafficItMovesLittleAndOnlyToGain() {
    PlanningProblem problem = problem(communities(13, 4), 4, 125);
    Plan first = firstPlan(problem);

    Plan second = PlanningStrategy.AUTO.plan(problem, first);

    assertThat(moves(first, second, problem)).isLessThan(first.placement().copies() / 100);
    assertThat(PlanScore.of(problem, second).cost())
        .isLessThanOrEqualTo(PlanScore.of(problem, first).cost());
  }

  @Test
  void givesEachGroupToTheNodeThatAlreadyHoldsIt() {
    PlanningProblem problem = problem(communities(4, 5), 4, COMMUNITY_OBJECTS);
    int[] holderOfCommunity = {2, 0, 3, 1};
    Plan warm = Plan.none(problem);
    for (int object = 0; object < problem.workload().objects(); object++) {
      warm.placement().add(holderOfCommunity[object / COMMUNITY_OBJECTS], object);
    }

    Plan plan = PlanningStrategy.AUTO.plan(problem, warm);

    assertThat(moves(warm, plan, problem)).isZero();
    assertThat(PlanScore.of(problem, plan).cost()).isZero();
  }

  @Test
  void abandonsRoutesThatNoLongerSuit() {
    PlanningProblem problem = problem(communities(4, 6), 4, COMMUNITY_OBJECTS);
    RouteTable acrossCommunities = new RouteTable(problem.workload().requests());
    for (int request = 0; request < acrossCommunities.requests(); request++) {
      acrossCommunities.set(request, new int[] {request / 30}, 1);
    }

    Plan plan =
        PlanningStrategy.AUTO.plan(
            problem, new Plan(acrossCommunities, Plan.none(problem).placement()));

    assertThat(PlanScore.of(problem, plan).cost()).isZero();
  }

  @Test
  void findsCommunitiesAmongManyRequestTypesAndKeepsTheLoadEven() {
    PlanningProblem problem = problem(communities(240, 8), 8, 32 * COMMUNITY_OBJECTS);

    PlanScore score = PlanScore.of(problem, firstPlan(problem));

    assertThat(score.cost()).isLessThan(0.001);
    assertThat(score.load()).isLessThan(1.06);
  }

  @Test
  void aNinthNodeTakesItsShareAndLittleElseMoves() {
    Workload.Builder workload = communities(72, 7);
    Plan eight = firstPlan(problem(workload, 8, 400));
    PlanningProblem problem = problem(workload, 9, 400);
    Placement held = Plan.none(problem).placement();
    for (int object = 0; object < held.objects(); object++) {
      for (int node : eight.placement().holders(object)) {
        held.add(node, object);
      }
    }
    Plan before = new Plan(eight.routes(), held);

    Plan nine = PlanningStrategy.AUTO.plan(problem, before);

    assertThat(moves(before, nine, problem)).isLessThanOrEqualTo(held.copies() / 6);
    assertThat(PlanScore.of(problem, nine).load()).isLessThan(1.06);
  }
}
