package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.review.PlannerSettings;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.protocol.routing.PlanTable;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * The settings and plan numbers that fleet control last sent, and the baseline: the plan that a new
 * one must beat.
 */
final class CurrentOrders {
  private AnalyzerOrders orders = AnalyzerOrders.getDefaultInstance();
  private Optional<PlannerSettings> plannerSettings = Optional.empty();
  private boolean plannerSettingsChanged;
  private double lastPromisedGain;
  private PlanTable baseline = PlanTable.NONE;

  /** Returns whether the settings changed. */
  boolean update(AnalyzerOrders next) {
    boolean settingsChanged = !next.getSettings().equals(settings());
    orders = next;
    if (baseline.number() != baselineNumber()) {
      baseline = PlanTable.NONE;
    }
    return settingsChanged;
  }

  /** Works out from the settings how plans are to be made. */
  void refreshPlannerSettings() {
    Optional<PlannerSettings> before = plannerSettings;
    plannerSettings = PlannerSettings.of(settings());
    plannerSettingsChanged |= before.isPresent() && !before.equals(plannerSettings);
  }

  /** Empty if the strategy makes no plans. */
  Optional<PlannerSettings> plannerSettings() {
    return plannerSettings;
  }

  /** Whether the strategy, the replication or the placement changed since the last proposal. */
  boolean plannerSettingsChanged() {
    return plannerSettingsChanged;
  }

  /** By how much the last proposal of this loop was to lower the cost, or 0. */
  double lastPromisedGain() {
    return lastPromisedGain;
  }

  void planProposed(Proposal proposal) {
    lastPromisedGain = PlanProbation.gainPromisedBy(proposal);
    plannerSettingsChanged = false;
  }

  PlanningSettings settings() {
    return orders.getSettings();
  }

  long windowMillis() {
    return Math.max(AnalyzerLoop.TICK_MILLIS, settings().getWindowMillis());
  }

  int activePlan() {
    return orders.getActivePlan();
  }

  int lastPlan() {
    return orders.getLastPlan();
  }

  boolean hasPendingPlan() {
    return orders.getPendingPlan() != 0;
  }

  /**
   * The number of the plan to beat. That is the plan that awaits approval if there is one, so that
   * only a better plan replaces it, and otherwise the plan in force.
   */
  int baselineNumber() {
    return hasPendingPlan() ? orders.getPendingPlan() : activePlan();
  }

  /** The tables of the plan to beat, which are empty until they have been supplied. */
  PlanTable baseline() {
    return baseline;
  }

  OptionalInt missingBaseline() {
    return baseline.number() == baselineNumber()
        ? OptionalInt.empty()
        : OptionalInt.of(baselineNumber());
  }

  void supplyBaseline(PlanTable table) {
    if (table.number() == baselineNumber()) {
      baseline = table;
    }
  }
}
