/**
 * The training run for the image's ahead-of-time (AOT) caches. {@code packaging/image/build} runs
 * it, and it is not itself part of the image.
 */
@NullMarked
package dev.shoal.packaging.training;

import org.jspecify.annotations.NullMarked;
