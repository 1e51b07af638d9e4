/**
 * Learns in a stream, and in bounded memory, which request types and objects of a large workload
 * belong together. Start at {@link dev.shoal.analyzer.learning.GroupLearner}.
 */
@NullMarked
package dev.shoal.analyzer.learning;

import org.jspecify.annotations.NullMarked;
