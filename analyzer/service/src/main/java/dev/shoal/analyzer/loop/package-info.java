/**
 * Decides when to sample, review and propose. It is passive, and has no clock or thread of its own.
 */
@NullMarked
package dev.shoal.analyzer.loop;

import org.jspecify.annotations.NullMarked;
