package dev.shoal.analyzer.loop;

import dev.shoal.fleet.v1.Drift;

/** Why the traffic is being studied, as a proposal gives it. */
record Cause(String reason, String message) {
  static final Cause FIRST_PLAN = new Cause("FirstPlan", "The fleet had no plan.");
  static final Cause MORE_EVIDENCE =
      new Cause("MoreEvidence", "More of the traffic has been seen since the last plan.");
  static final Cause PERIODIC = new Cause("Periodic", "A routine review found a better plan.");
  static final Cause SETTINGS_CHANGED =
      new Cause("SettingsChanged", "The strategy, the replication or the placement was changed.");

  static Cause of(Drift drift) {
    return new Cause(drift.getReason(), drift.getMessage());
  }
}
