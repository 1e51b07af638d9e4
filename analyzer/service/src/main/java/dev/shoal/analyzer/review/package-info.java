/** Makes a plan from samples, and tests it on later ones to see whether it is worth its moves. */
@NullMarked
package dev.shoal.analyzer.review;

import org.jspecify.annotations.NullMarked;
