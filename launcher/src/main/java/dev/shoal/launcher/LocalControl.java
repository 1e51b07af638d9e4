package dev.shoal.launcher;

import dev.shoal.control.CandidateNode;
import dev.shoal.control.DesiredFleet;
import dev.shoal.control.FleetDriver;
import dev.shoal.control.FleetStatus;
import dev.shoal.control.FleetStore;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.runtime.tls.MutualTls;
import java.util.List;
import java.util.Optional;

/**
 * Fleet control, which publishes views and rolls out plans, running in this process in place of the
 * operator. {@link FleetLauncher} guards it with its own lock.
 */
final class LocalControl {
  private final String fleetName;
  private final FleetStore store;
  private final ControlPolicy policy;
  private final MutualTls tls;
  private FleetDriver driver;
  private boolean planning = true;

  LocalControl(String fleetName, FleetStore store, ControlPolicy policy, MutualTls tls) {
    this.fleetName = fleetName;
    this.store = store;
    this.policy = policy;
    this.tls = tls;
    driver = new FleetDriver(fleetName, store, tls, () -> {});
  }

  /** The first call after construction or {@link #reset} starts the driver's thread. */
  void update(List<CandidateNode> nodes, List<CandidateNode> attached, String analyzerAddress) {
    DesiredFleet desired = policy.desiredFleet(nodes, analyzerAddress);
    driver.update((planning ? desired : withoutPlans(desired)).withAttached(attached));
  }

  void setPlanning(boolean on) {
    planning = on;
  }

  Optional<FleetStatus> status() {
    return driver.status();
  }

  /** Replaces the driver by one that knows only what is in the store. */
  void reset() {
    driver.close();
    driver = new FleetDriver(fleetName, store, tls, () -> {});
  }

  void stop() {
    driver.close();
  }

  static DesiredFleet withoutPlans(DesiredFleet desired) {
    PlanningSettings none = desired.planning().toBuilder().setStrategy("None").build();
    return new DesiredFleet(
        desired.candidates(),
        desired.consistency(),
        desired.analyzerAddress(),
        none,
        desired.automaticApproval(),
        desired.approvedPlans(),
        desired.warmUp(),
        desired.curveNodes(),
        desired.httpRules(),
        desired.attached());
  }
}
