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
  public ReviewResult(WorkloadSample evidence, Optional<PlanCandidate> candidate) {
    this(evidence, candidate, false, "");
  }
}
