package dev.shoal.control;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.PlanningSettings;
import java.util.List;
import java.util.Set;

/**
 * What the owner of a fleet wants, and which processes there are to do it with.
 *
 * @param analyzerAddress the analyzer's gRPC port as control and nodes reach it, or empty for none
 * @param planning passed on to the analyzer; the strategy {@code None} also withdraws any plan
 * @param automaticApproval whether plans roll out without being in {@code approvedPlans}
 */
public record DesiredFleet(
    List<Candidate> candidates,
    Consistency consistency,
    String analyzerAddress,
    PlanningSettings planning,
    boolean automaticApproval,
    Set<Integer> approvedPlans) {

  public DesiredFleet {
    candidates = List.copyOf(candidates);
    approvedPlans = Set.copyOf(approvedPlans);
  }
}
