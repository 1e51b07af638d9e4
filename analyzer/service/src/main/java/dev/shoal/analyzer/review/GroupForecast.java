package dev.shoal.analyzer.review;

import dev.shoal.analyzer.learning.FirstCallStatistics;
import dev.shoal.analyzer.learning.LoggedCall;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.protocol.routing.GroupEntries;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTable.Targets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Predicts what routes for groups gain, from the latest sampled calls.
 *
 * <p>It starts from the remote reads that those calls really had, so it feels the fleet's pressure
 * on memory without a model of it. Under new routes a call is spared those reads in so far as more
 * of its objects belong to its new node than did to its old one. Each call is routed by what was
 * known before it, so the forecast claims nothing for a request type's first call.
 *
 * @param trial the calls, all of which were served under the plan in force
 * @param inForce the routes of the baseline's groups
 * @param comingPressure the share of local reads that are expected to turn remote once the nodes
 *     are full
 */
record GroupForecast(
    List<LoggedCall> trial,
    PlanTable baseline,
    List<String> members,
    RouteTable inForce,
    FirstCallStatistics firstCalls,
    double comingPressure) {
  private static final int NO_NODE = -1;
  private static final int MIN_FIRST_CALLS = 200;

  /**
   * The gain per read under the given routes. A group that has none is taken to get a node of its
   * own.
   */
  double gainOf(RouteTable routes) {
    return gainOf(routes, Math.max(firstCalls.affinity(), affinityUnder(routes)));
  }

  GroupForecast withoutComingPressure() {
    return new GroupForecast(trial, baseline, members, inForce, firstCalls, 0);
  }

  /**
   * A bound on what any routes for the new groups could gain, if the others stay where they are.
   */
  double maxGain() {
    return inForce.isEmpty() ? gainOf(inForce, 1) : gainOf(inForce);
  }

  private double gainOf(RouteTable routes, double affinity) {
    Map<String, Integer> nodeOf = new HashMap<>();
    members.forEach(member -> nodeOf.put(member, nodeOf.size()));
    double spared = 0;
    for (LoggedCall call : trial) {
      int group = call.knownLabel();
      double atStake = call.remoteReads() + comingPressure * (call.reads() - call.remoteReads());
      if (group == GroupEntries.NO_GROUP || call.objectLabels().length == 0) {
        continue;
      }
      int served = nodeOf.getOrDefault(call.member(), NO_NODE);
      int before = nodeInForce(call, served);
      int after =
          includes(routes, group, before)
              ? before
              : routes.split(group) == 0 ? NO_NODE : routes.node(group, 0);
      double belongingBefore = 0;
      double belongingAfter = 0;
      for (short label : call.objectLabels()) {
        belongingBefore += belonging(inForce.split(label) > 0 ? inForce : routes, label, before);
        belongingAfter += label == group && after == NO_NODE ? 1 : belonging(routes, label, after);
      }
      belongingBefore /= call.objectLabels().length;
      belongingAfter /= call.objectLabels().length;
      if (after != before) {
        belongingAfter = Math.min(belongingAfter, affinity);
        // What was local here has to be fetched there, once for all the calls of this request type.
        spared -=
            (call.reads() - atStake)
                * (1 - belongingAfter)
                * firstCalls.awayShare()
                / (1 + call.sightings());
      }
      spared += atStake * (belongingAfter - belongingBefore);
    }
    return spared / reads();
  }

  /** The share of the reads whose request type, or some of whose keys, had a group. */
  double coverage() {
    return trial.stream()
            .filter(call -> call.knownLabel() != GroupEntries.NO_GROUP)
            .mapToDouble(LoggedCall::reads)
            .sum()
        / reads();
  }

  /** The share of the reads that were of objects in the group that their call was known to have. */
  double predictedShare() {
    double predicted = 0;
    for (LoggedCall call : trial) {
      for (short label : call.objectLabels()) {
        predicted += label == call.knownLabel() ? call.reads() / call.objectLabels().length : 0;
      }
    }
    return predicted / reads();
  }

  /**
   * Returns where the plan in force sends the call. That is where it was served, unless it had a
   * route and was spilled because the node was busy or unusable, which no plan would have
   * prevented.
   */
  private int nodeInForce(LoggedCall call, int served) {
    Targets route = call.plan() == baseline.number() ? baseline.route(call.requestType()) : null;
    int planned =
        route == null || route.split() > 1
            ? NO_NODE
            : members.indexOf(baseline.members().get(route.members().getInt(0)));
    return planned == NO_NODE ? served : planned;
  }

  /**
   * Measures {@link FirstCallStatistics#affinity} for routes that the learner has not had yet, and
   * that may bring related groups together. It is 0 if the trial has too few first calls.
   */
  private double affinityUnder(RouteTable routes) {
    double tested = 0;
    double agreed = 0;
    for (LoggedCall call : trial) {
      short[] labels = call.objectLabels();
      if (call.sightings() > 0 || labels.length < 2) {
        continue;
      }
      int[] objectsOn = new int[members.size()];
      int best = 0;
      for (int object = 1; object < labels.length; object++) {
        for (int node : routes.sharing(labels[object])) {
          best = ++objectsOn[node] > objectsOn[best] ? node : best;
        }
      }
      tested++;
      agreed += belonging(routes, labels[0], best);
    }
    return tested < MIN_FIRST_CALLS ? 0 : agreed / tested;
  }

  private double reads() {
    return Math.max(1, trial.stream().mapToDouble(LoggedCall::reads).sum());
  }

  /**
   * How far a group's objects belong to a node. Those of a split group compete for room on all of
   * its nodes, and one that is split over the whole fleet is no better off than without a plan.
   */
  private static double belonging(RouteTable routes, int group, int node) {
    return includes(routes, group, node) ? 1.0 / routes.split(group) : 0;
  }

  private static boolean includes(RouteTable routes, int group, int node) {
    for (int rank = 0; rank < routes.split(group); rank++) {
      if (routes.node(group, rank) == node) {
        return true;
      }
    }
    return false;
  }
}
