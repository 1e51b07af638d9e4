/**
 * What the nodes' samples say: which request types read which objects, by hash and in bounded
 * memory.
 */
@NullMarked
package dev.shoal.analyzer.sampling;

import org.jspecify.annotations.NullMarked;
