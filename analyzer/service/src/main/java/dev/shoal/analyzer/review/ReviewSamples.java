package dev.shoal.analyzer.review;

import dev.shoal.analyzer.sampling.WorkloadSample;

/**
 * What a review works from.
 *
 * @param past all that earlier reviews had
 * @param pastWeight how much of it still counts
 * @param gathered the stretch of traffic since
 * @param trial the latest stretch, which is held back to try a plan on
 * @param windowShare how much of a whole window all this is, at most 1
 */
public record ReviewSamples(
    WorkloadSample past, double pastWeight, long gathered, long trial, double windowShare) {}
