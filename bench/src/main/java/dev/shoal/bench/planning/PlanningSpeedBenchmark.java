package dev.shoal.bench.planning;

import dev.shoal.planner.PlanningStrategy;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.planner.model.PlannedReplication;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import dev.shoal.planner.placement.CopyPlacer;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.io.IOException;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Times the strategy Auto on a workload of the size given by Omar Asad (Dynamic Object Partitioning
 * and Replication for Cooperative Cache, 2021): 15,000 request types over 150,000 objects, with
 * about 120,000 pairs of types that share an object.
 */
final class PlanningSpeedBenchmark {
  private static final int TYPES = 15_000;
  private static final int OBJECTS_PER_TYPE = 10;
  private static final int BORROWED_PER_TYPE = 6;
  private static final int TYPES_PER_CATEGORY = 250;
  private static final double BORROWED_AFAR = 0.05;
  private static final int NODES = 8;
  private static final int WARM_UPS = 8;
  private static final int RUNS = 5;

  private PlanningSpeedBenchmark() {}

  static void run() throws IOException, InterruptedException {
    PlanningProblem problem = problem(TYPES);
    double[] auto = new double[RUNS];
    double[] metis = new double[RUNS];
    RouteTable cut = new RouteTable(0);
    for (int run = -WARM_UPS; run < RUNS; run++) {
      auto[Math.max(0, run)] = secondsToPlan(problem);
      long start = System.nanoTime();
      cut = MetisRunner.routes(problem.workload(), NODES);
      metis[Math.max(0, run)] = secondsSince(start);
    }
    PlanScore ours = PlanScore.of(problem, PlanningStrategy.AUTO.plan(problem, Plan.none(problem)));
    PlanScore theirs = PlanScore.of(problem, new Plan(cut, CopyPlacer.place(problem, cut)));
    System.out.printf(
        "%d request types, %d objects, %d pairs of types that share one, %d nodes%n",
        TYPES, problem.workload().objects(), MetisRunner.edges(problem.workload()), NODES);
    System.out.printf(
        "Auto, routes and copies  %.3f s  cost %.3f  load %.2f%n",
        median(auto), ours.cost(), ours.load());
    System.out.printf(
        "gpmetis and its graph    %.3f s  cost %.3f  load %.2f, with copies added untimed%n",
        median(metis), theirs.cost(), theirs.load());
    System.out.printf("Auto takes %.1f times as long%n", median(auto) / median(metis));
    PlanningProblem large = problem(10 * TYPES);
    double seconds = median(secondsToPlan(large), secondsToPlan(large), secondsToPlan(large));
    System.out.printf(
        "Ten times the input: %.2f s, %.1f times as long, in a heap of at most %d MiB%n",
        seconds, seconds / median(auto), Runtime.getRuntime().maxMemory() >> 20);
  }

  /**
   * Each request type reads objects of its own, and borrows a few from others, mostly of its
   * category. Popularity is skewed, and the fleet has room for a tenth more than the objects.
   */
  private static PlanningProblem problem(int types) {
    SplittableRandom random = new SplittableRandom(1);
    Workload.Builder workload = Workload.builder();
    int objects = types * OBJECTS_PER_TYPE;
    for (int object = 0; object < objects; object++) {
      workload.addObject(1, random.nextInt(20) == 0 ? 1 + random.nextInt(5) : 0);
    }
    int span = TYPES_PER_CATEGORY * OBJECTS_PER_TYPE;
    for (int type = 0; type < types; type++) {
      int calls = (int) Math.min(2000, 3 / Math.pow(1 - random.nextDouble(), 0.7));
      IntSet read = new IntLinkedOpenHashSet();
      IntStream.range(type * OBJECTS_PER_TYPE, (type + 1) * OBJECTS_PER_TYPE).forEach(read::add);
      while (read.size() < OBJECTS_PER_TYPE + BORROWED_PER_TYPE) {
        boolean afar = random.nextDouble() < BORROWED_AFAR;
        read.add(
            afar
                ? random.nextInt(objects)
                : type / TYPES_PER_CATEGORY * span + random.nextInt(span));
      }
      read.forEach(object -> workload.read(object, (float) calls));
      workload.endRequest();
    }
    FleetCapacity fleet = FleetCapacity.ofItems(NODES, objects * 11L / 10 / NODES);
    return new PlanningProblem(
        workload.build(), fleet, PlannedReplication.COST_BASED, CostWeights.DEFAULT);
  }

  private static double secondsToPlan(PlanningProblem problem) {
    long start = System.nanoTime();
    if (PlanningStrategy.AUTO.plan(problem, Plan.none(problem)).routes().isEmpty()) {
      throw new IllegalStateException("the plan has no routes");
    }
    return secondsSince(start);
  }

  private static double secondsSince(long start) {
    return (double) (System.nanoTime() - start) / 1e9;
  }

  private static double median(double... values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }
}
