package dev.shoal.analyzer.review;

import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.analyzer.sampling.WorkloadSize;

/**
 * The evidence that a review works from.
 *
 * @param past the sum of what earlier reviews had
 * @param pastWeight the weight that {@code past} still has, from 0 to 1
 * @param gathered the number of the sampling interval since the last review
 * @param trial the number of the latest sampling interval, which is held back to test a plan on
 * @param windowShare the share of a whole window that all this covers, at most 1
 * @param size the size of the workload that these samples are a part of
 */
public record ReviewSamples(
    WorkloadSample past,
    double pastWeight,
    long gathered,
    long trial,
    double windowShare,
    WorkloadSize size) {}
