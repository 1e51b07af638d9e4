package dev.shoal.analyzer.review;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.analyzer.learning.GroupLearner;
import dev.shoal.analyzer.learning.InMemoryObjectLabels;
import dev.shoal.analyzer.sampling.SampleBuilder;
import dev.shoal.analyzer.sampling.SampleLimits;
import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.analyzer.sampling.WorkloadSize;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.planner.PlanningStrategy;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.planner.model.PlannedReplication;
import dev.shoal.protocol.routing.PlanTable;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class PlanSearchTaskTest {
  private static final int BUSY_OBJECTS = 400;
  private static final int RARE_OBJECTS = 3600;
  private static final int CAPACITY = 1000;

  /**
   * The busy objects have 95% of the reads, and all fit on one node. But the rare ones need nearly
   * all of the fleet's room, so it matters that each busy one has a single copy.
   */
  @Test
  @Tag("A2")
  void theObjectsThatTheEvidenceLeavesOutTakeTheirRoom() {
    SampleBuilder traffic = new SampleBuilder();
    for (int type = 0; type < 200; type++) {
      for (int object = 0; object < 10; object++) {
        traffic.read(type + 1, type % 40 * 10 + object + 1, 35);
      }
    }
    IntStream.range(0, RARE_OBJECTS)
        .forEach(object -> traffic.read(10_000 + object, 10_000 + object, 1));
    WorkloadSample sample = traffic.build();
    SampleLimits limits = new SampleLimits(200, BUSY_OBJECTS, 10_000);
    FleetAtReview fleet =
        new FleetAtReview(
            List.of("a", "b", "c", "d"),
            FleetCapacity.ofItems(4, CAPACITY),
            1,
            4 * CAPACITY,
            0,
            limits,
            new PlannerSettings(PlanningStrategy.AUTO, PlannedReplication.COST_BASED, false),
            false,
            PlanTable.NONE,
            false,
            new PlanScore(0.6, 0.4, 0, 0.4, 1),
            new PlanConstraints(CostWeights.DEFAULT, FleetCapacity.UNLIMITED, false, 0));
    ReviewSamples evidence =
        new ReviewSamples(
            WorkloadSample.EMPTY,
            0,
            1,
            2,
            1,
            new WorkloadSize(200 + RARE_OBJECTS, BUSY_OBJECTS + RARE_OBJECTS, 0));

    ReviewResult result =
        new PlanSearchTask(evidence, fleet, Proposal.newBuilder().setNumber(1).build())
            .run(
                new ReviewSources(
                    _ -> sample,
                    new GroupLearner(new InMemoryObjectLabels(0)),
                    (_, _) -> Optional.empty()));

    PlanCandidate plan = result.candidate().orElseThrow();
    assertThat(plan.table().placements().values())
        .allMatch(holders -> holders.members().size() == 1);
    assertThat(plan.proposal().getCoverage()).isBetween(0.94, 0.96);
  }
}
