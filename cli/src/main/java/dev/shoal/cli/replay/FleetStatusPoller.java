package dev.shoal.cli.replay;

import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.fleet.FleetAddresses;
import dev.shoal.cli.fleet.StateDirectory;
import dev.shoal.fleet.v1.PlanPhase;
import dev.shoal.fleet.v1.PlanRecord;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Polls the fleet for what a client cannot see: the plans that are applied, and the extra copies
 * that writes reach.
 */
final class FleetStatusPoller implements AutoCloseable {

  /** Shorter than any plan stays in force, so that no plan is missed. */
  private static final long POLL_MILLIS = 500;

  private final Path state;
  private final FleetAddresses fleet;
  private final int earlierPlan;
  private final Map<Integer, Long> movedByPlan = new HashMap<>();
  private final Map<Long, Long> extraCopiesByIncarnation = new HashMap<>();
  private final ScheduledExecutorService poller = Executors.newSingleThreadScheduledExecutor();

  FleetStatusPoller(Path state, FleetAddresses fleet) {
    this.state = state;
    this.fleet = fleet;
    extraCopiesWritten();
    if (extraCopiesByIncarnation.isEmpty()) {
      throw CommandFailure.failed(
          "the fleet in %s does not answer. Start it again with 'shoal up'.".formatted(state));
    }
    earlierPlan = applied().map(FleetStatusPoller::number).orElse(0);
    poller.scheduleWithFixedDelay(this::notePlans, 0, POLL_MILLIS, TimeUnit.MILLISECONDS);
  }

  /**
   * Asks the nodes for their total of extra copies written. A node that has died still counts, with
   * its last known figure.
   */
  long extraCopiesWritten() {
    for (FleetAddresses.Node node : fleet.nodes()) {
      node.askStatus()
          .ifPresent(status ->
              extraCopiesByIncarnation.put(
                  status.getIncarnation(), status.getCounters().getExtraCopiesWritten()));
    }
    return extraCopiesByIncarnation.values().stream().mapToLong(Long::longValue).sum();
  }

  /** The number of plans applied since this poller was created. */
  synchronized int plans() {
    return movedByPlan.size();
  }

  /** The objects that those plans set out to move. */
  synchronized long moved() {
    return movedByPlan.values().stream().mapToLong(Long::longValue).sum();
  }

  @Override
  public void close() {
    poller.shutdownNow();
  }

  private synchronized void notePlans() {
    applied()
        .filter(plan -> number(plan) > earlierPlan)
        .ifPresent(plan -> movedByPlan.put(number(plan), plan.getProposal().getObjectsToMove()));
  }

  private Optional<PlanRecord> applied() {
    return StateDirectory.plansIn(state).stream()
        .filter(plan -> plan.getPhase() == PlanPhase.PLAN_PHASE_APPLIED)
        .findAny();
  }

  private static int number(PlanRecord plan) {
    return plan.getProposal().getNumber();
  }
}
