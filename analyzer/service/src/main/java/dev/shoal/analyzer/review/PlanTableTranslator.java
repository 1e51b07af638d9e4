package dev.shoal.analyzer.review;

import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.fleet.v1.Lifetime;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.protocol.routing.GroupEntries;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTable.Targets;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Translates between the fleet's hashes and names, and the planner's numbers. */
record PlanTableTranslator(WorkloadSample sample, List<String> members) {
  private static final int GONE = -1;
  static final int MAX_ROUTES_KEPT = 50_000;

  /** Ties go by hash, because a table's own order differs from run to run. */
  private static final Comparator<Long2ObjectMap.Entry<Targets>> MOST_RECENT_FIRST =
      Comparator.<Long2ObjectMap.Entry<Targets>>comparingInt(
              route -> -route.getValue().seenInPlan())
          .thenComparingLong(Long2ObjectMap.Entry::getLongKey);

  /** Leaves out what the table says of members that have gone. */
  Plan toPlan(PlanTable table) {
    int[] nodeOf = nodesOf(table, members);
    RouteTable routes =
        routesOf(
            table,
            members,
            sample.workload().requests(),
            request -> table.route(sample.requestType(request)));
    Placement placement = new Placement(sample.workload().objects(), members.size());
    for (int object = 0; object < placement.objects(); object++) {
      for (int node : sharing(table.placement(sample.key(object)), nodeOf)) {
        placement.add(node, object);
      }
    }
    return new Plan(routes, placement);
  }

  /**
   * Asks the members which of the sample's objects they hold. One that does not answer, as a node
   * of the first release cannot, is taken to hold what is {@code planned} for it.
   */
  Placement held(HolderProbe holders, Placement planned) {
    long[] keys = IntStream.range(0, planned.objects()).mapToLong(sample::key).toArray();
    Placement held = new Placement(keys.length, members.size());
    for (int node = 0; node < members.size(); node++) {
      Optional<BitSet> answer = holders.heldBy(members.get(node), keys);
      for (int object = 0; object < keys.length; object++) {
        if (answer.isPresent() ? answer.get().get(object) : planned.holds(node, object)) {
          held.add(node, object);
        }
      }
    }
    return held;
  }

  /**
   * Request types too rare to be in the sample keep their routes from {@code earlier}. If there are
   * too many, those that were seen longest ago lose them.
   */
  PlanTable.Builder toTable(int number, Plan plan, PlanTable earlier) {
    PlanTable.Builder table = PlanTable.builder(number, members);
    int[] nodeOf = nodesOf(earlier, members);
    earlier.routes().long2ObjectEntrySet().stream()
        .sorted(MOST_RECENT_FIRST)
        .limit(MAX_ROUTES_KEPT)
        .forEach(route -> {
          int[] sharing = sharing(route.getValue(), nodeOf);
          if (sharing.length > 0) {
            table.route(route.getLongKey(), sharing, sharing.length, route.getValue().seenInPlan());
          }
        });
    RouteTable routes = plan.routes();
    for (int request = 0; request < routes.requests(); request++) {
      if (routes.split(request) > 0) {
        table.route(sample.requestType(request), routes.ranked(request), routes.split(request));
      }
    }
    for (int object = 0; object < plan.placement().objects(); object++) {
      if (plan.placement().copies(object) > 0) {
        table.place(sample.key(object), plan.placement().holders(object), lifetimeOf(plan, object));
      }
    }
    return table;
  }

  private static Lifetime lifetimeOf(Plan plan, int object) {
    return switch (plan.placement().lifetime(object)) {
      case SHORT -> Lifetime.LIFETIME_SHORT;
      case LONG -> Lifetime.LIFETIME_LONG;
      case STABLE -> Lifetime.LIFETIME_STABLE;
    };
  }

  /** Returns the routes of the table's groups, without the members that have gone. */
  static RouteTable groupRoutesOf(PlanTable table, List<String> members) {
    return routesOf(table, members, GroupEntries.GROUPS, group -> table.groupRoutes().get(group));
  }

  /**
   * Returns the routes that {@code routeOf} finds in the table for each row, without the members
   * that have gone.
   */
  static RouteTable routesOf(
      PlanTable table, List<String> members, int rows, IntFunction<@Nullable Targets> routeOf) {
    int[] nodeOf = nodesOf(table, members);
    RouteTable routes = new RouteTable(rows);
    for (int row = 0; row < rows; row++) {
      int[] sharing = sharing(routeOf.apply(row), nodeOf);
      routes.set(row, sharing, sharing.length);
    }
    return routes;
  }

  private static int[] nodesOf(PlanTable table, List<String> members) {
    return table.members().stream().mapToInt(members::indexOf).toArray();
  }

  private static int[] sharing(@Nullable Targets targets, int[] nodeOf) {
    if (targets == null) {
      return new int[0];
    }
    return targets
        .members()
        .intStream()
        .limit(targets.split())
        .map(position -> nodeOf[position])
        .filter(node -> node != GONE)
        .toArray();
  }
}
