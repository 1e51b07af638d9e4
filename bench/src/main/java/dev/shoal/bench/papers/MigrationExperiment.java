package dev.shoal.bench.papers;

import dev.shoal.bench.papers.ThesisTraffic.TraceLine;
import dev.shoal.planner.PlanningStrategy;
import dev.shoal.planner.model.CopyMovement;
import dev.shoal.planner.model.CostWeights;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlannedReplication;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.Workload;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The thesis' section 3.3.4. It plans one window of drifting traffic after another, without
 * replication, and counts the objects that move when groups go to random nodes and when they are
 * matched to the nodes' contents.
 */
final class MigrationExperiment {
  private static final List<PlanningStrategy> STRATEGIES =
      List.of(
          PlanningStrategy.REQUEST_GRAPH,
          PlanningStrategy.REQUEST_HYPERGRAPH,
          PlanningStrategy.BREADTH_FIRST,
          PlanningStrategy.OBJECT_GRAPH,
          PlanningStrategy.OBJECT_HYPERGRAPH);

  private static final int WINDOWS = 5;
  private static final int WINDOW_REQUESTS = 5000;

  private MigrationExperiment() {}

  static void run(long seed) {
    List<PlanningProblem> ycsb = windows(YcsbTraffic.readLatest(seed));
    List<PlanningProblem> rubis = windows(new RubisTraffic(seed, 0, true));
    PapersCommand.printHeader(
        "strategy", "YCSB, at random", "matched", "saved", "RUBiS, at random", "matched", "saved");
    for (PlanningStrategy strategy : STRATEGIES) {
      System.out.printf(
          "| `%s` | %s | %s |%n", strategy, cells(strategy, ycsb), cells(strategy, rubis));
    }
  }

  /**
   * The mean moves of a plan. Those at random are the exact expectation, as an object that some
   * node holds stays there in one of every {@code NODES} assignments.
   */
  private static String cells(PlanningStrategy strategy, List<PlanningProblem> windows) {
    Plan current = strategy.plan(windows.getFirst(), Plan.none(windows.getFirst()));
    double atRandom = 0;
    double matched = 0;
    for (PlanningProblem window : windows.subList(1, WINDOWS)) {
      Placement held = current.placement();
      current = strategy.plan(window, new Plan(Plan.none(window).routes(), held));
      matched +=
          (double) CopyMovement.between(held, current.placement(), window.workload()).copies();
      for (int object = 0; object < held.objects(); object++) {
        if (held.copies(object) > 0 && current.placement().copies(object) > 0) {
          atRandom += 1 - 1.0 / ThesisTraffic.NODES;
        }
      }
    }
    return "%,.0f | %,.0f | %.0f%%"
        .formatted(
            atRandom / (WINDOWS - 1), matched / (WINDOWS - 1), 100 * (1 - matched / atRandom));
  }

  /** Consecutive windows that number their objects alike, on nodes that have room for them all. */
  private static List<PlanningProblem> windows(ThesisTraffic traffic) {
    List<List<TraceLine>> windows =
        Stream.generate(() -> traffic.take(WINDOW_REQUESTS)).limit(WINDOWS).toList();
    Map<String, Integer> numbers = new HashMap<>();
    windows.stream()
        .flatMap(List::stream)
        .flatMap(line -> line.reads().stream())
        .forEach(key -> numbers.putIfAbsent(key, numbers.size()));
    FleetCapacity fleet = FleetCapacity.ofItems(ThesisTraffic.NODES, numbers.size());
    return windows.stream()
        .map(window ->
            new PlanningProblem(
                workload(window, numbers), fleet, PlannedReplication.NONE, CostWeights.DEFAULT))
        .toList();
  }

  private static Workload workload(List<TraceLine> window, Map<String, Integer> numbers) {
    Map<String, Map<Integer, Float>> readsByType = new LinkedHashMap<>();
    for (TraceLine line : window) {
      Map<Integer, Float> reads =
          readsByType.computeIfAbsent(line.request(), _ -> new LinkedHashMap<>());
      line.reads().forEach(key -> reads.merge(numbers.get(key), 1f, Float::sum));
    }
    Workload.Builder workload = Workload.builder();
    numbers.forEach((_, _) -> workload.addObject(1, 0));
    for (Map<Integer, Float> reads : readsByType.values()) {
      reads.forEach(workload::read);
      workload.endRequest();
    }
    return workload.build();
  }
}
