package dev.shoal.analyzer.review;

import dev.shoal.analyzer.learning.GroupLearner;
import dev.shoal.analyzer.sampling.IntervalSamples;

/** What a running review may consult, all of which can be used from any thread. */
public record ReviewSources(IntervalSamples samples, GroupLearner learner, HolderProbe holders) {}
