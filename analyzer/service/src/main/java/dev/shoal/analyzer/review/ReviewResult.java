package dev.shoal.analyzer.review;

import dev.shoal.analyzer.sampling.WorkloadSample;
import java.util.Optional;

/**
 * What came of a review.
 *
 * @param evidence all that it worked from, for the next one to build on
 */
public record ReviewResult(WorkloadSample evidence, Optional<PlanCandidate> finding) {}
