package dev.shoal.crds.plan;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.google.common.base.CaseFormat;
import dev.shoal.fleet.v1.PlanRecord;
import dev.shoal.fleet.v1.Proposal;
import org.jspecify.annotations.Nullable;

/** What the analyzer proposed, and what became of it. */
@JsonIgnoreProperties(ignoreUnknown = true)
@JsonInclude(JsonInclude.Include.NON_NULL)
public record CachePlanStatus(
    @JsonPropertyDescription(
            "Proposed (waiting for approval), RollingOut, Applied, Superseded, RolledBack or Failed.")
        String phase,
    @JsonPropertyDescription("Why the plan was made, in one word.") String reason,
    @JsonPropertyDescription("Why the plan was made, in a sentence.") String message,
    @JsonPropertyDescription("The strategy that made it.") String strategy,
    @JsonPropertyDescription("Measured in the window that the plan was made from.")
        PlanFigures before,
    @JsonPropertyDescription("What the planner expects.") PlanFigures predicted,
    @JsonPropertyDescription("Measured once the plan had settled.") @Nullable PlanFigures measured,
    @JsonPropertyDescription(
            "The size of the objects that the plan places on nodes that lack them.")
        long bytesToMove,
    @JsonPropertyDescription("How many such objects there are.") long objectsToMove,
    @JsonPropertyDescription("How many request types the plan routes.") int routes,
    @JsonPropertyDescription("How many objects the plan places.") int placements,
    @JsonPropertyDescription(
            "The share of the latest reads that the plan has a route for. Absent if it was not measured, as in a roll-back.")
        @Nullable Integer coveragePercent,
    @JsonPropertyDescription("What a miss was taken to cost, in reads from another node.")
        double missPrice,
    @JsonPropertyDescription("The same for each copy beyond the first that a write must reach.")
        double extraCopyPrice) {

  public static CachePlanStatus of(PlanRecord record) {
    Proposal proposal = record.getProposal();
    return new CachePlanStatus(
        CaseFormat.UPPER_UNDERSCORE.to(
            CaseFormat.UPPER_CAMEL, record.getPhase().name().replace("PLAN_PHASE_", "")),
        proposal.getReason(),
        proposal.getMessage(),
        proposal.getStrategy(),
        PlanFigures.of(proposal.getBefore()),
        PlanFigures.of(proposal.getPredicted()),
        record.hasMeasured() ? PlanFigures.of(record.getMeasured()) : null,
        proposal.getBytesToMove(),
        proposal.getObjectsToMove(),
        proposal.getRoutes(),
        proposal.getPlacements(),
        proposal.hasCoverage() ? (int) Math.round(100 * proposal.getCoverage()) : null,
        proposal.getMissPrice(),
        proposal.getExtraCopyPrice());
  }
}
