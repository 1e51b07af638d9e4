package dev.shoal.analyzer.review;

import dev.shoal.analyzer.sampling.WorkloadSample;
import java.util.Optional;

/**
 * What came of a review.
 *
 * @param evidence all the samples that it worked from, for the next review to build on
 * @param candidate the plan to propose, if the review found one that pays
 */
public record ReviewResult(WorkloadSample evidence, Optional<PlanCandidate> candidate) {}
