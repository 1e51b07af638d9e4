package dev.shoal.analyzer.review;

import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.planner.PlanningStrategy;
import dev.shoal.planner.model.PlannedReplication;
import java.util.Optional;

/**
 * The settings that shape a plan.
 *
 * @param strict whether nodes are to keep to its placements
 */
public record PlannerSettings(
    PlanningStrategy strategy, PlannedReplication replication, boolean strict) {
  /** Empty for the strategy None, and for a name that this release does not know. */
  public static Optional<PlannerSettings> of(PlanningSettings settings) {
    return PlanningStrategy.named(settings.getStrategy())
        .flatMap(strategy ->
            PlannedReplication.named(settings.getReplication())
                .map(replication ->
                    new PlannerSettings(
                        strategy, replication, settings.getPlacement().equals("Planned"))));
  }
}
