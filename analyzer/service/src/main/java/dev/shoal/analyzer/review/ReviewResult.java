package dev.shoal.analyzer.review;

import dev.shoal.analyzer.sampling.WorkloadSample;
import java.util.Optional;

/**
 * What came of a review.
 *
 * @param evidence all the samples that it worked from, for the next review to build on
 * @param candidate the plan to propose, if the review found one that pays
 * @param stillLearning whether further samples may lead to a plan, so that sampling should not rest
 * @param verdict why there is no candidate, for the user, or empty if there is nothing to say
 */
public record ReviewResult(
    WorkloadSample evidence,
    Optional<PlanCandidate> candidate,
    boolean stillLearning,
    String verdict) {
  /** A result with a plan, and as yet no evidence. */
  static ReviewResult found(PlanCandidate candidate) {
    return new ReviewResult(WorkloadSample.EMPTY, Optional.of(candidate), false, "");
  }

  /** A result with no plan, and as yet no evidence. */
  public static ReviewResult noPlan(String verdict) {
    return new ReviewResult(WorkloadSample.EMPTY, Optional.empty(), false, verdict);
  }

  ReviewResult withEvidence(WorkloadSample samples) {
    return new ReviewResult(samples, candidate, stillLearning, verdict);
  }

  ReviewResult withStillLearning(boolean learning) {
    return new ReviewResult(evidence, candidate, learning, verdict);
  }
}
