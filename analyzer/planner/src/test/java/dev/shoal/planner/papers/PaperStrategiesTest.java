package dev.shoal.planner.papers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.planner.PlanningStrategy;
import dev.shoal.planner.Workloads;
import dev.shoal.planner.model.CopyLifetime;
import dev.shoal.planner.model.CopyMovement;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.planner.model.PlannedReplication;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.Workload;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Small inputs on which the answer of each paper's algorithm is known. */
@Tag("A5")
class PaperStrategiesTest {
  /**
   * Two request types each read object 0 and 30 objects of their own, ten times. Parting a replica
   * of object 0 from its clique cuts a weight of 300, so Schism copies it up to that many writes.
   */
  @ParameterizedTest
  @CsvSource({"0, 2", "250, 2", "350, 1"})
  void schismCopiesAnObjectWhileItsWritesWeighLessThanItsReplicasClique(int writes, int copies) {
    Workload.Builder workload = Workload.builder();
    workload.addObject(1, writes);
    for (int request = 0; request < 2; request++) {
      readNew(workload.read(0, 10), 30, 10);
      workload.endRequest();
    }

    Plan plan = plan(PlanningStrategy.SCHISM, workload, 2, 100);

    assertThat(node(plan, 0)).isNotEqualTo(node(plan, 1));
    assertThat(plan.placement().copies(0)).isEqualTo(copies);
  }

  /**
   * Four request types form a ring. Neighbours share either three unwritten objects or one written
   * object, and only copies of the written ones cost anything.
   */
  @Test
  void schismCutsBetweenRequestTypesThatShareOnlyUnwrittenObjects() {
    Workload.Builder workload = Workloads.objects(6);
    int first = workload.addObject(1, 20);
    int second = workload.addObject(1, 20);
    read(workload, 10, 0, 1, 2, first);
    read(workload, 10, 0, 1, 2, second);
    read(workload, 10, 3, 4, 5, first);
    read(workload, 10, 3, 4, 5, second);

    Plan plan = plan(PlanningStrategy.SCHISM, workload, 2, 100);

    assertThat(node(plan, 0)).isEqualTo(node(plan, 2)).isNotEqualTo(node(plan, 1));
    assertThat(node(plan, 1)).isEqualTo(node(plan, 3));
    assertThat(IntStream.range(0, 8).map(plan.placement()::copies))
        .containsExactly(2, 2, 2, 2, 2, 2, 1, 1);
  }

  /** One request type reads all eight objects. An even partition still has four in each part. */
  @ParameterizedTest
  @EnumSource(names = {"OBJECT_GRAPH", "OBJECT_HYPERGRAPH"})
  void theObjectPartitionGivesTheFirstCopies(PlanningStrategy strategy) {
    Workload.Builder workload = Workloads.objects(8);
    read(workload, 10, 0, 1, 2, 3, 4, 5, 6, 7);
    PlanningProblem problem = Workloads.problem(workload, 2, 100);

    Plan single = plan(strategy, problem.with(PlannedReplication.NONE));
    Plan copied = plan(strategy, problem.with(PlannedReplication.ALL_READERS));

    assertThat(single.placement().copiesByNode()).containsExactly(4, 4);
    assertThat(copied.placement().copiesByNode()).containsExactlyInAnyOrder(8, 4);
  }

  /** Object 0 is read 100 times on each node, and every other object once. */
  @ParameterizedTest
  @EnumSource(names = {"REQUEST_GRAPH", "REQUEST_HYPERGRAPH", "BREADTH_FIRST", "SCHISM"})
  void aMuchReadSpareCopyEvictsALittleReadOnlyCopy(PlanningStrategy strategy) {
    Workload.Builder workload = Workloads.objects(1);
    for (int request = 0; request < 2; request++) {
      readNew(workload.read(0, 100), 5, 1);
      workload.endRequest();
    }

    Placement placement = plan(strategy, workload, 2, 4).placement();

    assertThat(placement.copies(0)).isEqualTo(2);
    assertThat(placement.copiesByNode()).containsExactly(4, 4);
  }

  /** The loads are 30, 35, 20 and 15 in the order of the search, and two bins hold 50 each. */
  @Test
  void breadthFirstPacksItsBinsWithinTheLoadLimit() {
    Workload.Builder workload = Workloads.objects(13);
    read(workload, 30, 0);
    read(workload, 17.5f, 1, 2);
    read(workload, 4, 3, 4, 5, 6, 7);
    read(workload, 3, 8, 9, 10, 11, 12);
    PlanningProblem problem = Workloads.problem(workload, 2, 100);

    assertThat(PlanScore.of(problem, plan(PlanningStrategy.BREADTH_FIRST, problem)).load())
        .isEqualTo(1);
  }

  /** The example of Maredia's section 4.5, in which R1 reads {a, b} and R2 reads {a, c, d}. */
  @Test
  void compactSendsARequestTypeToItsObjectsWithoutReplicatingFirst() {
    Plan plan = plan(PlanningStrategy.COMPACT, marediasExample(), 2, 30);

    assertThat(plan.routes().sharing(0)).containsExactly(0);
    assertThat(plan.routes().sharing(1)).containsExactly(0);
    assertThat(plan.placement().copiesByNode()).containsExactly(4, 0);
    assertThat(plan(PlanningStrategy.DISTRIBUTION, marediasExample(), 2, 30).placement().copies())
        .isEqualTo(5);
  }

  @Test
  void compactReplicatesFirstForAllReaders() {
    PlanningProblem problem = Workloads.problem(marediasExample(), 2, 30);

    Plan plan = plan(PlanningStrategy.COMPACT, problem.with(PlannedReplication.ALL_READERS));

    assertThat(plan.routes().sharing(0)).containsExactly(0, 1);
    assertThat(plan.placement().lifetime(0)).isEqualTo(CopyLifetime.STABLE);
  }

  @Test
  void compactBreaksATieByObjectsAndHavingNoOverlapByRequestTypes() {
    Workload.Builder workload = Workloads.objects(7);
    read(workload, 50, 0, 1, 2, 3);
    read(workload, 40, 4);
    read(workload, 30, 4, 5);
    read(workload, 20, 0, 4);
    read(workload, 10, 6);

    Plan plan = plan(PlanningStrategy.COMPACT, workload, 2, 30);

    assertThat(IntStream.range(0, 5).map(request -> node(plan, request)))
        .containsExactly(0, 1, 1, 1, 0);
  }

  /** The first request type has the most reads, but ran least often. */
  @Test
  void distributionDealsByHowOftenRequestTypesRan() {
    Workload.Builder workload = Workloads.objects(7);
    read(workload, 10, 0, 1, 2, 3, 4);
    read(workload, 30, 5);
    read(workload, 20, 6);

    Plan plan = plan(PlanningStrategy.DISTRIBUTION, workload, 3, 30);

    assertThat(IntStream.range(0, 3).map(request -> node(plan, request))).containsExactly(2, 0, 1);
  }

  @ParameterizedTest
  @EnumSource
  void noObjectHasTwoCopiesWithoutReplication(PlanningStrategy strategy) {
    PlanningProblem problem = Workloads.problem(Workloads.communities(2, 1), 5, 200);

    Placement placement = plan(strategy, problem.with(PlannedReplication.NONE)).placement();

    assertThat(IntStream.range(0, placement.objects()).map(placement::copies)).containsOnly(1);
  }

  @ParameterizedTest
  @EnumSource(names = "AUTO", mode = EnumSource.Mode.EXCLUDE)
  void groupsGoToTheNodesThatHoldThem(PlanningStrategy strategy) {
    PlanningProblem problem = Workloads.problem(Workloads.communities(3, 1), 3, 150);
    Placement first = plan(strategy, problem).placement();
    Plan rotated = Plan.none(problem);
    for (int object = 0; object < first.objects(); object++) {
      for (int node : first.holders(object)) {
        rotated.placement().add((node + 1) % 3, object);
      }
    }

    Placement next = strategy.plan(problem, rotated).placement();

    assertThat(CopyMovement.between(rotated.placement(), next, problem.workload()).copies())
        .isZero();
  }

  /** There are too many request types and objects for their graphs to be cut unclustered. */
  @ParameterizedTest
  @EnumSource(
      names = {".*GRAPH", "SCHISM"},
      mode = EnumSource.Mode.MATCH_ANY)
  void aGraphThatMustBeClusteredStillKeepsItsCommunities(PlanningStrategy strategy) {
    PlanningProblem problem =
        Workloads.problem(Workloads.communities(240, 1), 4, 10_000).with(PlannedReplication.NONE);

    PlanScore score = PlanScore.of(problem, plan(strategy, problem));

    assertThat(score.local()).isGreaterThan(0.99);
    assertThat(score.load()).isLessThan(1.06);
  }

  private static Workload.Builder marediasExample() {
    Workload.Builder workload = Workloads.objects(4);
    read(workload, 20, 0, 1);
    read(workload, 10, 0, 2, 3);
    return workload;
  }

  private static void read(Workload.Builder workload, float runs, int... objects) {
    Arrays.stream(objects).forEach(object -> workload.read(object, runs));
    workload.endRequest();
  }

  private static void readNew(Workload.Builder workload, int objects, float runs) {
    for (int i = 0; i < objects; i++) {
      workload.read(workload.addObject(1, 0), runs);
    }
  }

  private static Plan plan(
      PlanningStrategy strategy, Workload.Builder workload, int nodes, int capacityItems) {
    return plan(strategy, Workloads.problem(workload, nodes, capacityItems));
  }

  private static Plan plan(PlanningStrategy strategy, PlanningProblem problem) {
    return strategy.plan(problem, Plan.none(problem));
  }

  private static int node(Plan plan, int request) {
    return plan.routes().node(request, 0);
  }
}
