package dev.shoal.analyzer.review;

import dev.shoal.analyzer.learning.GroupEvidence;
import dev.shoal.analyzer.learning.LoggedCall;
import dev.shoal.planner.PlanningStrategy;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.planner.model.Placement;
import dev.shoal.planner.model.Plan;
import dev.shoal.planner.model.PlannedReplication;
import dev.shoal.planner.model.PlanningProblem;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import dev.shoal.protocol.routing.GroupEntries;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Gives the learner's groups to nodes, with the planner that {@code Auto} uses for small workloads.
 * Spare copies are left to the nodes, which choose them one object at a time.
 */
final class GroupPlanner {

  /** A node may be given this multiple of an even share of the objects, however small it is. */
  private static final double MIN_ROOM_FACTOR = 1.15;

  /** The share of a large node that groups may fill. The rest is for spare copies. */
  private static final double MAX_FILLED_SHARE = 0.6;

  /**
   * A member is taken to hold a group without a route if it served this many of its calls, and this
   * share.
   */
  private static final int MIN_SERVED_CALLS = 16;

  private static final double MIN_SERVED_SHARE = 0.75;

  private final PlanningProblem problem;
  private final Plan current;

  GroupPlanner(GroupWorkload groups, GroupEvidence evidence, FleetAtReview fleet) {
    Workload workload = groups.workload();
    RouteTable inForce = groups.routesOf(fleet.baseline(), fleet.members());
    double objects = (double) evidence.totalObjects();
    double room =
        Math.max(
            MIN_ROOM_FACTOR * objects / fleet.nodes(),
            MAX_FILLED_SHARE * Math.min(objects, (double) fleet.itemsHeld() / fleet.nodes()));
    problem =
        new PlanningProblem(
            workload,
            new FleetCapacity(fleet.nodes(), FleetCapacity.UNLIMITED, (long) room + 1),
            PlannedReplication.NONE,
            fleet.constraints().prices());
    current = new Plan(inForce, held(evidence, inForce, fleet.members()));
  }

  /** Where each group's objects are now. */
  Placement held() {
    return current.placement();
  }

  /**
   * Returns routes to choose from, the least changed first: the routes in force with the missing
   * ones added, the same with an even load, and routes that also move groups wherever that pays.
   */
  List<RouteTable> options() {

    if (current.routes().isEmpty()) {
      return List.of(improved());
    }
    RouteTable repaired = PlanningStrategy.repairOnly(problem, current).routes();
    RouteTable completed = new RouteTable(repaired.requests());
    for (int row = 0; row < repaired.requests(); row++) {
      int[] kept = current.routes().sharing(row);
      boolean takesRepair =
          row >= GroupEntries.GROUPS
              || kept.length == 0
              || Arrays.equals(kept, repaired.sharing(row));
      completed.set(
          row,
          takesRepair ? repaired.ranked(row) : kept,
          takesRepair ? repaired.split(row) : kept.length);
    }
    return List.of(completed, repaired, improved());
  }

  RouteTable improved() {
    return PlanningStrategy.AUTO.plan(problem, current).routes();
  }

  /**
   * A group's objects are on the nodes of its route. Without a route they are taken to be on the
   * member that served most of its calls, as under a plan that routed each request type by itself.
   */
  private static Placement held(GroupEvidence evidence, RouteTable inForce, List<String> members) {
    int[] calls = new int[GroupEntries.GROUPS];
    Map<String, int[]> callsByMember = new HashMap<>();
    for (LoggedCall call : evidence.calls()) {
      calls[call.label()]++;
      callsByMember.computeIfAbsent(call.member(), _ -> new int[calls.length])[call.label()]++;
    }
    Placement held = new Placement(inForce.requests(), members.size());
    for (int row = 0; row < inForce.requests(); row++) {
      for (int node : inForce.sharing(row)) {
        held.add(node, row);
      }
    }
    for (int group = 0; group < calls.length; group++) {
      for (int node = 0; node < members.size() && held.copies(group) == 0; node++) {
        int[] served = callsByMember.get(members.get(node));
        if (served != null
            && served[group] >= Math.max(MIN_SERVED_CALLS, MIN_SERVED_SHARE * calls[group])) {
          held.add(node, group);
        }
      }
    }
    return held;
  }
}
