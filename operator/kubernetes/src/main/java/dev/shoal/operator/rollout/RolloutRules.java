package dev.shoal.operator.rollout;

import java.time.Instant;
import java.util.Map;

/**
 * What a {@link PodRollout} must respect besides the state of the fleet.
 *
 * @param paused whether outdated pods are to be left running
 * @param awaitsTurn whether pods that serve are to be left running until other fleets are upgraded
 * @param departures the machines that are about to go, by name
 */
public record RolloutRules(
    boolean paused,
    int maxUnavailable,
    boolean awaitsTurn,
    Map<String, MachineDeparture> departures,
    Instant now) {

  public RolloutRules awaitingTurn() {
    return new RolloutRules(paused, maxUnavailable, true, departures, now);
  }
}
