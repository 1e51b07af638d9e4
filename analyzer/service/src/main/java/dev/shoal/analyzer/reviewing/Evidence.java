package dev.shoal.analyzer.reviewing;

import dev.shoal.analyzer.sampling.Sample;
import dev.shoal.analyzer.sampling.Tally;

/**
 * What a review works from. Nothing else touches the tallies any more.
 *
 * @param past all that earlier reviews had
 * @param pastWeight how much of it still counts
 * @param gathered the traffic since
 * @param trial the latest traffic, which is held back to try a plan on
 * @param windowShare how much of a whole window all this is, at most 1
 */
public record Evidence(
    Sample past, double pastWeight, Tally gathered, Tally trial, double windowShare) {}
