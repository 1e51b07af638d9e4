package dev.shoal.analyzer.reviewing;

import dev.shoal.analyzer.sampling.Sample;
import dev.shoal.analyzer.sampling.Stretches;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.protocol.routing.PlanTable;
import java.util.Optional;

/**
 * Proposes an earlier plan's tables again, under a new number.
 *
 * @param evidence what the study had, which it keeps
 */
public record RollBack(PlanTable earlier, Proposal draft, Sample evidence) implements Review {
  @Override
  public Verdict run(Stretches window) {
    PlanTable table = earlier.renumbered(draft.getNumber());
    Proposal proposal =
        draft.toBuilder()
            .setRoutes(table.routes().size())
            .setPlacements(table.placements().size())
            .build();
    return new Verdict(evidence, Optional.of(new Finding(proposal, table)));
  }
}
