package dev.shoal.cli.fleet;

import dev.shoal.control.FleetStatus;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.PlanPhase;
import dev.shoal.fleet.v1.PlanRecord;
import dev.shoal.fleet.v1.Proposal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Turns a fleet's status into the lines that {@code shoal up} prints. Each drift, plan and problem
 * is reported once.
 */
final class FleetEventReporter {
  private List<String> reported = List.of();

  List<String> newEvents(FleetStatus status) {
    List<String> current = new ArrayList<>();
    status.problem().ifPresent(problem -> current.add("Control cannot act: " + problem));
    status
        .analyzer()
        .filter(AnalyzerStatus::hasDrift)
        .ifPresent(analyzer -> current.add("Drift: " + analyzer.getDrift().getMessage()));
    status.plans().forEach(plan -> current.addAll(about(plan)));
    List<String> added = current.stream().filter(line -> !reported.contains(line)).toList();
    reported = current;
    return added;
  }

  private static List<String> about(PlanRecord plan) {
    Proposal proposal = plan.getProposal();
    List<String> lines = new ArrayList<>();
    lines.add(
        "Plan %d proposed (%s): local hits %s, predicted %s, %d objects to move"
            .formatted(
                proposal.getNumber(),
                proposal.getReason(),
                percent(proposal.getBefore().getLocal()),
                percent(proposal.getPredicted().getLocal()),
                proposal.getObjectsToMove()));
    if (plan.hasMeasured()) {
      String local = percent(plan.getMeasured().getLocal());
      lines.add("Plan " + proposal.getNumber() + " in force: local hits " + local);
    }
    if (plan.getPhase() == PlanPhase.PLAN_PHASE_FAILED) {
      lines.add("Plan " + proposal.getNumber() + " failed: no node could fetch it");
    }
    return lines;
  }

  private static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * share);
  }
}
