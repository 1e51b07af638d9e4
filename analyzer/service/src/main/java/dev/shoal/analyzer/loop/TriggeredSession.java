package dev.shoal.analyzer.loop;

import dev.shoal.fleet.v1.Drift;
import java.util.Optional;

/**
 * A sampling session that is under way, with why it was begun.
 *
 * @param trigger what the next proposal gives as its reason
 * @param drift reported to fleet control until another plan is in force or the session ends
 * @param restWindows how long the loop rests if the session ends with no plan
 */
record TriggeredSession(
    SamplingSession session, PlanTrigger trigger, Optional<Drift> drift, int restWindows) {
  static final int MIN_REST_WINDOWS = 1;
  static final int MAX_REST_WINDOWS = 16;

  static TriggeredSession ofDrift(SamplingSession session, Drift drift) {
    return new TriggeredSession(
        session, PlanTrigger.of(drift), Optional.of(drift), MIN_REST_WINDOWS);
  }

  TriggeredSession withoutDrift() {
    return new TriggeredSession(session, trigger, Optional.empty(), restWindows);
  }

  /** The session goes on after a proposal, as more evidence may give a better plan. */
  TriggeredSession afterProposal() {
    return new TriggeredSession(session, PlanTrigger.MORE_EVIDENCE, drift, MIN_REST_WINDOWS);
  }

  /** The session goes on though no plan was found, as the evidence is still growing. */
  TriggeredSession goingOn() {
    return new TriggeredSession(session, PlanTrigger.MORE_EVIDENCE, Optional.empty(), restWindows);
  }

  /** Each rest is twice as long as the one before, while nothing is found. */
  AnalyzerLoopState.Resting rest(long nowMillis, long windowMillis) {
    return new AnalyzerLoopState.Resting(
        nowMillis + restWindows * windowMillis, Math.min(2 * restWindows, MAX_REST_WINDOWS));
  }
}
