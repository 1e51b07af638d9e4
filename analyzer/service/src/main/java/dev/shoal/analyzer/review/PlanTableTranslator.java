package dev.shoal.analyzer.review;

import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.fleet.v1.Lifetime;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.protocol.hashing.KeyBloomFilter;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTable.Targets;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Translates between the fleet's hashes and names, and the planner's numbers. */
record PlanTableTranslator(WorkloadSample sample, List<String> members) {
  private static final int GONE = -1;
  private static final int MAX_ROUTES_KEPT = 50_000;

  /** Leaves out what the table says of members that have gone. */
  Plan toPlan(PlanTable table) {
    int[] nodeOf = nodesOf(table);
    RouteTable routes = new RouteTable(sample.workload().requests());
    for (int request = 0; request < routes.requests(); request++) {
      int[] sharing = sharing(table.route(sample.requestType(request)), nodeOf);
      routes.set(request, sharing, sharing.length);
    }
    Placement placement = new Placement(sample.workload().objects(), members.size());
    for (int object = 0; object < placement.objects(); object++) {
      for (int node : sharing(table.placement(sample.key(object)), nodeOf)) {
        placement.add(node, object);
      }
    }
    return new Plan(routes, placement);
  }

  /** What the members hold, as far as their digests tell. */
  Placement held(Map<String, KeyBloomFilter> digests) {
    Placement held = new Placement(sample.workload().objects(), members.size());
    for (int node = 0; node < members.size(); node++) {
      KeyBloomFilter digest = digests.get(members.get(node));
      for (int object = 0; digest != null && object < held.objects(); object++) {
        if (digest.mightHold(sample.key(object))) {
          held.add(node, object);
        }
      }
    }
    return held;
  }

  /** Request types too rare to be in the sample keep their routes from {@code earlier}. */
  PlanTable.Builder toTable(int number, Plan plan, PlanTable earlier) {
    PlanTable.Builder table = PlanTable.builder(number, members);
    int[] nodeOf = nodesOf(earlier);
    earlier.routes().long2ObjectEntrySet().stream()
        .limit(MAX_ROUTES_KEPT)
        .forEach(route -> {
          int[] sharing = sharing(route.getValue(), nodeOf);
          if (sharing.length > 0) {
            table.route(route.getLongKey(), sharing, sharing.length);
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

  private int[] nodesOf(PlanTable table) {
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
