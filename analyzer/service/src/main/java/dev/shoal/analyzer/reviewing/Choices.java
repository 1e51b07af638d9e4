package dev.shoal.analyzer.reviewing;

import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.planner.Strategy;
import dev.shoal.planner.model.Replication;
import java.util.Optional;

/**
 * The settings that shape a plan.
 *
 * @param strict whether nodes are to keep to its placements
 */
public record Choices(Strategy strategy, Replication replication, boolean strict) {
  /** Empty for the strategy None, and for a name that this release does not know. */
  public static Optional<Choices> of(PlanningSettings settings) {
    return Strategy.named(settings.getStrategy())
        .flatMap(strategy ->
            Replication.named(settings.getReplication())
                .map(replication ->
                    new Choices(strategy, replication, settings.getPlacement().equals("Planned"))));
  }
}
