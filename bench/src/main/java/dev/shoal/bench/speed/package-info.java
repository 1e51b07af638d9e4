/** One cache node beside its rivals: each server on one core, and the load from another. */
@NullMarked
package dev.shoal.bench.speed;

import org.jspecify.annotations.NullMarked;
