/** Makes a plan from samples, and tries it on later ones to see whether it pays. */
@NullMarked
package dev.shoal.analyzer.review;

import org.jspecify.annotations.NullMarked;
