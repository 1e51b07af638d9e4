package dev.shoal.analyzer.reviewing;

import dev.shoal.analyzer.sampling.Sample;
import java.util.Optional;

/**
 * What came of a review.
 *
 * @param evidence all that it worked from, for the next one to build on
 */
public record Verdict(Sample evidence, Optional<Finding> finding) {}
