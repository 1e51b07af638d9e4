/** What the analyzer's replicas share through Hazelcast: hashes, counts and plans. */
@NullMarked
package dev.shoal.analyzer.grid;

import org.jspecify.annotations.NullMarked;
