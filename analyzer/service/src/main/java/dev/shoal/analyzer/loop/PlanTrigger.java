package dev.shoal.analyzer.loop;

import dev.shoal.fleet.v1.Drift;

/**
 * Why a sampling session is under way, as the reason and the message that its proposal will carry.
 */
record PlanTrigger(String reason, String message) {
  static final PlanTrigger FIRST_PLAN = new PlanTrigger("FirstPlan", "The fleet had no plan.");
  static final PlanTrigger MORE_EVIDENCE =
      new PlanTrigger("MoreEvidence", "More of the traffic has been seen since the last plan.");
  static final PlanTrigger PERIODIC =
      new PlanTrigger("Periodic", "A routine review found a better plan.");
  static final PlanTrigger SETTINGS_CHANGED =
      new PlanTrigger(
          "SettingsChanged", "The strategy, the replication or the placement was changed.");

  static PlanTrigger of(Drift drift) {
    return new PlanTrigger(drift.getReason(), drift.getMessage());
  }
}
