package dev.shoal.planner;

import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.PlannedReplication;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.Workload;
import java.util.Random;

/** Workloads whose best plans are known. */
public final class Workloads {
  public static final int COMMUNITY_OBJECTS = 40;

  private Workloads() {}

  /**
   * Request type {@code r} reads ten objects of community {@code r % communities}, and no other.
   */
  public static Workload.Builder communities(int communities, long seed) {
    Random random = new Random(seed);
    Workload.Builder workload = objects(communities * COMMUNITY_OBJECTS);
    for (int request = 0; request < 30 * communities; request++) {
      int first = request % communities * COMMUNITY_OBJECTS;
      random
          .ints(0, COMMUNITY_OBJECTS)
          .distinct()
          .limit(10)
          .forEach(object -> workload.read(first + object, 20));
      workload.endRequest();
    }
    return workload;
  }

  public static Workload.Builder objects(int count) {
    Workload.Builder workload = Workload.builder();
    for (int object = 0; object < count; object++) {
      workload.addObject(1, 0);
    }
    return workload;
  }

  public static PlanningProblem problem(Workload.Builder workload, int nodes, int capacityItems) {
    return new PlanningProblem(
        workload.build(),
        FleetCapacity.ofItems(nodes, capacityItems),
        PlannedReplication.COST_BASED,
        CostWeights.DEFAULT);
  }
}
