package dev.shoal.analyzer.server;

import dev.shoal.analyzer.grid.GridPlans;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.GetPlanRequest;
import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.protocol.routing.GroupTable;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTransfer;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * The tables of the plans that the leading replica serves: the one in force, one that is pending,
 * and its latest proposal. What it lacks it takes from Hazelcast or from a member. Any thread may
 * use it.
 */
final class PlanArchive {
  private final GridPlans grid;
  private final MemberCalls members;
  private final Supplier<AnalyzerOrders> orders;
  private final Map<Integer, PlanTable> tables = new ConcurrentHashMap<>();

  PlanArchive(GridPlans grid, MemberCalls members, Supplier<AnalyzerOrders> orders) {
    this.grid = grid;
    this.members = members;
    this.orders = orders;
  }

  /** Stores a proposal, in place of any earlier one that fleet control has not recorded. */
  void add(PlanTable plan) {
    AnalyzerOrders latest = orders.get();
    grid.delete(number -> number != latest.getActivePlan() && number != latest.getPendingPlan());
    grid.put(plan, tables.getOrDefault(latest.getActivePlan(), PlanTable.NONE).groups());
    tables.put(plan.number(), plan);
  }

  /** Frees the memory of the plans that are over. */
  void discardPast() {
    AnalyzerOrders latest = orders.get();
    tables
        .keySet()
        .removeIf(number ->
            number <= latest.getLastPlan()
                && number != latest.getActivePlan()
                && number != latest.getPendingPlan());
  }

  /** Returns a plan, and fetches it from a member if need be. */
  Optional<PlanTable> fetch(int number) {
    int active = orders.get().getActivePlan();
    if (active != 0 && number != active) {
      // A later plan is stored as its differences from the one in force.
      fetch(active);
    }
    return stored(number).or(() -> members.fetchPlan(number).map(this::keep));
  }

  /** Answers a download, without asking any member. */
  Optional<Iterator<PlanChunk>> answer(GetPlanRequest request) {
    return PlanTransfer.answer(request, List.copyOf(tables.values()))
        .or(() -> grid.answer(request));
  }

  private Optional<PlanTable> stored(int number) {
    GroupTable base = tables.getOrDefault(orders.get().getActivePlan(), PlanTable.NONE).groups();
    return Optional.ofNullable(tables.get(number)).or(() -> grid.get(number, base).map(this::keep));
  }

  private PlanTable keep(PlanTable plan) {
    tables.put(plan.number(), plan);
    return plan;
  }
}
