/** What the analyzer's replicas share through Hazelcast: hashes, counts and plans. */
@NullMarked
package dev.shoal.analyzer.sharing;

import org.jspecify.annotations.NullMarked;
