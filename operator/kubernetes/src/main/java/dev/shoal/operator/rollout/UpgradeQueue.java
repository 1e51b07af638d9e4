package dev.shoal.operator.rollout;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/**
 * Has fleets take turns at restarting for a new installation of Shoal, so that an upgrade of the
 * chart does not take a pod from every fleet at once. A fleet that is paused or stalled gives up
 * its turn, so it blocks no other.
 */
public final class UpgradeQueue {
  /** Each reconcile renews a turn, so only that of a fleet which has been deleted runs out. */
  private static final Duration TURN_TIMEOUT = Duration.ofSeconds(30);

  private final int maxTurns;
  private final Map<String, Instant> renewedAt = new HashMap<>();

  public UpgradeQueue(int maxTurns) {
    this.maxTurns = maxTurns;
  }

  /** Takes, renews or ends the fleet's turn, and returns the roll-out that it may carry out. */
  public synchronized PodRollout admit(String fleet, PodRollout rollout, boolean stalled) {
    Instant now = rollout.rules().now();
    renewedAt.values().removeIf(renewed -> now.isAfter(renewed.plus(TURN_TIMEOUT)));
    boolean hadTurn = renewedAt.remove(fleet) != null;
    boolean complete = rollout.fleet().isComplete();
    // A turn begins only when the fleet can use it, and lasts until its last pod is back.
    boolean wantsTurn =
        hadTurn ? rollout.isUpgrade() || !complete : rollout.isUpgrade() && complete;
    if (wantsTurn && !stalled && !rollout.rules().paused() && renewedAt.size() < maxTurns) {
      renewedAt.put(fleet, now);
      return rollout;
    }
    return rollout.isUpgrade()
        ? new PodRollout(rollout.fleet(), rollout.latest(), rollout.rules().awaitingTurn())
        : rollout;
  }
}
