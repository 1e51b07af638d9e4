package dev.shoal.planner.placement;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.shoal.planner.Workloads;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlannedReplication;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CopyPlacerTest {
  /** Request type {@code r} goes to node {@code r % nodes}. */
  private static RouteTable inTurn(PlanningProblem problem) {
    RouteTable routes = new RouteTable(problem.workload().requests());
    for (int request = 0; request < routes.requests(); request++) {
      routes.set(request, new int[] {request % problem.nodes()}, 1);
    }
    return routes;
  }

  private static Placement place(PlanningProblem problem) {
    return CopyPlacer.place(problem, inTurn(problem));
  }

  /**
   * The example of Asad 4.4.1. A remote read takes 0.9 more than a local one, and a write takes 12
   * with two copies where it took 9 on average with one.
   */
  @ParameterizedTest
  @CsvSource({"COST_BASED, 4, 2", "COST_BASED, 10, 1", "ALL_READERS, 10, 2", "NONE, 0, 1"})
  void replicatesWhereReadsOutweighWrites(PlannedReplication replication, int writes, int copies) {
    Workload.Builder workload = Workload.builder();
    int object = workload.addObject(1, (float) writes);
    workload.read(object, 30).endRequest();
    workload.read(object, 20).endRequest();
    CostWeights prices = new CostWeights(5, (12 - 9) / 0.9);

    Placement placement =
        place(
            new PlanningProblem(
                workload.build(), FleetCapacity.ofItems(2, 10), replication, prices));

    assertThat(placement.holders(object)).hasSize(copies).contains(0);
  }

  @Test
  void keepsALastCopyBeforeASpareThatIsReadMore() {
    Workload.Builder workload = Workloads.objects(2);
    workload.read(0, 30).endRequest();
    workload.read(0, 20).read(1, 10).endRequest();

    Placement placement = place(Workloads.problem(workload, 2, 1));

    assertThat(placement.holders(0)).containsExactly(0);
    assertThat(placement.holders(1)).containsExactly(1);
  }

  @Test
  void lendsAnIdleNodesRoomToABusyOne() {
    Workload.Builder workload = Workloads.objects(2);
    workload.read(0, 30).read(1, 10).endRequest();

    Placement placement = place(Workloads.problem(workload, 2, 1));

    assertThat(placement.holders(0)).containsExactly(0);
    assertThat(placement.holders(1)).containsExactly(1);
  }

  @Test
  void prefersManySmallObjectsToOneLargeOne() {
    Workload.Builder workload = Workload.builder();
    workload.read(workload.addObject(1000, 0), 30);
    for (int i = 0; i < 5; i++) {
      workload.read(workload.addObject(200, 0), 10);
    }
    workload.endRequest();
    FleetCapacity fleet = new FleetCapacity(1, FleetCapacity.UNLIMITED, 1000);

    Placement placement =
        place(
            new PlanningProblem(
                workload.build(), fleet, PlannedReplication.COST_BASED, CostWeights.DEFAULT));

    assertThat(placement.copies(0)).isZero();
    assertThat(placement.copies()).isEqualTo(5);
  }

  @Test
  void thePriceOfAMoveIsWhatItDoesToTheCost() {
    Random random = new Random(1);
    PlanningProblem problem = Workloads.problem(Workloads.communities(3, 1), 4, 25);
    Workload workload = problem.workload();
    PlacementCostModel costModel =
        new PlacementCostModel(problem, Plan.none(problem).placement(), 0);
    costModel.follow(workload, inTurn(problem));
    new CapacityPrices(costModel, false).settle();
    for (int request = 0; request < workload.requests(); request++) {
      int object = workload.object(workload.firstEntry(request));
      int from = request % 4;
      int to = random.nextInt(4);
      float[] prices = new float[4];
      double before = costModel.cost();

      costModel.priceMove(object, 20, from, prices);
      costModel.add(object, from, -20);
      costModel.add(object, to, 20);

      assertThat(costModel.cost() - before).isCloseTo(prices[to] - prices[from], within(0.01));
    }
  }
}
