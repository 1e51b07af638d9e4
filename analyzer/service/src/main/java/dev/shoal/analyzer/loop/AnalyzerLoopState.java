package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.fleet.v1.Drift;
import dev.shoal.fleet.v1.Proposal;
import java.util.Optional;
import java.util.Set;

/**
 * What the {@link AnalyzerLoop} is doing. Each state holds only what exists in it.
 *
 * <p>Planning is on while the strategy makes plans and the fleet has at least two members. The loop
 * starts in Idle, and these are all of its transitions:
 *
 * <pre>
 * from        when                                                     to
 * Idle        planning is turned on                                    Sampling
 * Sampling    the evidence is due for review, or a plan did harm       Reviewing
 * Reviewing   the review finds a plan                                  Proposing
 *             it finds none, and has seen less than a whole window     Sampling
 *             it finds none, and is still learning                     Sampling
 *             it finds none, and has seen a whole window               Resting
 *             the traffic drifts, or members or settings change        Superseded
 *             planning is turned off                                   Stopping
 * Proposing   fleet control records the plan                           Sampling
 *             members or settings change, which withdraws the plan     Sampling
 * Resting     the rest is over, there is drift, a plan did harm,
 *             or members or settings change                            Sampling
 * Superseded  the review returns                                       Sampling
 *             planning is turned off                                   Stopping
 * Stopping    the review returns                                       Idle
 *             planning is turned on                                    Superseded
 * any other   planning is turned off                                   Idle
 * </pre>
 *
 * <p>A review runs on another thread and cannot be cancelled. Superseded and Stopping wait for one
 * whose result is no longer wanted, so that two never run at once and none loses its samples.
 *
 * <p>In every state that samples, a drift of the traffic replaces the {@link TriggeredSession} with
 * one that has no evidence. A change of members or settings replaces it too, but keeps the evidence
 * that has been reviewed.
 */
sealed interface AnalyzerLoopState {
  /** The states in which the nodes sample their traffic. */
  sealed interface InSession extends AnalyzerLoopState {
    TriggeredSession active();

    /** The same state, holding {@code next} in place of its session. */
    InSession with(TriggeredSession next);
  }

  /** The states in which a review is running. */
  sealed interface ReviewRunning extends AnalyzerLoopState {
    /**
     * The sampling intervals whose samples the review reads, which must be kept until it returns.
     */
    Set<Long> intervalsInUse();
  }

  /**
   * Planning is off.
   *
   * @param inherited the evidence of the replica that led before, for the first session
   */
  record Idle(WorkloadSample inherited) implements AnalyzerLoopState {}

  /** Evidence is being gathered for the next review. */
  record Sampling(TriggeredSession active) implements InSession {
    @Override
    public Sampling with(TriggeredSession next) {
      return new Sampling(next);
    }
  }

  /** The session's evidence is under review, and more is being gathered meanwhile. */
  record Reviewing(TriggeredSession active, Set<Long> intervalsInUse)
      implements InSession, ReviewRunning {
    @Override
    public Reviewing with(TriggeredSession next) {
      return new Reviewing(next, intervalsInUse);
    }
  }

  /** A plan is offered to fleet control, and no review starts until that has recorded it. */
  record Proposing(TriggeredSession active, Proposal proposal) implements InSession {
    @Override
    public Proposing with(TriggeredSession next) {
      return new Proposing(next, proposal);
    }
  }

  /**
   * No plan was found to pay, so nothing is sampled for a while.
   *
   * @param nextRestWindows how long the next rest lasts, if again nothing is found
   */
  record Resting(long untilMillis, int nextRestWindows) implements AnalyzerLoopState {}

  /** A new session has begun, and the review of an earlier one is still running. */
  record Superseded(TriggeredSession active, Set<Long> intervalsInUse)
      implements InSession, ReviewRunning {
    @Override
    public Superseded with(TriggeredSession next) {
      return new Superseded(next, intervalsInUse);
    }
  }

  /** Planning is off, and a review from before is still running. */
  record Stopping(Set<Long> intervalsInUse) implements ReviewRunning {}

  /** The drift that is being looked into, if any. */
  default Optional<Drift> drift() {
    return this instanceof InSession current ? current.active().drift() : Optional.empty();
  }
}
