package dev.shoal.control;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.HttpRules;
import dev.shoal.fleet.v1.PlanningSettings;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/**
 * The input of fleet control: the settings that the fleet's owner wants, and the nodes that may be
 * running.
 *
 * @param attached the attached nodes that may be running. Their names differ from the candidates'.
 * @param analyzerAddress the analyzer's gRPC port as fleet control and nodes reach it, or empty for
 *     none
 * @param planning passed on to the analyzer; the strategy {@code None} also withdraws any plan
 * @param automaticApproval whether plans roll out without being in {@code approvedPlans}
 * @param warmUp how long a new member takes to get its full share of requests
 * @param curveNodes the largest fleet size to estimate the miss-ratio curve for, or 0 to sample no
 *     reads
 */
public record DesiredFleet(
    List<CandidateNode> candidates,
    Consistency consistency,
    String analyzerAddress,
    PlanningSettings planning,
    boolean automaticApproval,
    Set<Integer> approvedPlans,
    Duration warmUp,
    int curveNodes,
    HttpRules httpRules,
    List<CandidateNode> attached) {

  public DesiredFleet {
    candidates = List.copyOf(candidates);
    approvedPlans = Set.copyOf(approvedPlans);
    attached = List.copyOf(attached);
  }

  /** A fleet with no attached nodes, no warm-up, no miss-ratio curve and the default HTTP rules. */
  public DesiredFleet(
      List<CandidateNode> candidates,
      Consistency consistency,
      String analyzerAddress,
      PlanningSettings planning,
      boolean automaticApproval,
      Set<Integer> approvedPlans) {
    this(
        candidates,
        consistency,
        analyzerAddress,
        planning,
        automaticApproval,
        approvedPlans,
        Duration.ZERO,
        0,
        HttpRules.getDefaultInstance(),
        List.of());
  }

  public DesiredFleet withAttached(List<CandidateNode> nodes) {
    return new DesiredFleet(
        candidates,
        consistency,
        analyzerAddress,
        planning,
        automaticApproval,
        approvedPlans,
        warmUp,
        curveNodes,
        httpRules,
        nodes);
  }
}
