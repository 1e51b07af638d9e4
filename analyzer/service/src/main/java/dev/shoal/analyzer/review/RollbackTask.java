package dev.shoal.analyzer.review;

import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.protocol.routing.PlanTable;

/**
 * Proposes an earlier plan's tables again, under a new number.
 *
 * @param evidence the sampling session's evidence, which is handed back unchanged
 */
public record RollbackTask(PlanTable earlier, Proposal draft, WorkloadSample evidence)
    implements ReviewTask {
  @Override
  public ReviewResult run(ReviewSources sources) {
    PlanTable table = earlier.renumbered(draft.getNumber());
    Proposal proposal =
        draft.toBuilder()
            .setRoutes(table.routeCount())
            .setPlacements(table.placementCount())
            .build();
    return ReviewResult.found(new PlanCandidate(proposal, table)).withEvidence(evidence);
  }
}
