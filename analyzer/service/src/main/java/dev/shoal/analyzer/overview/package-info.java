/** What people are shown of a fleet. No decision rests on it. Times are in milliseconds. */
@NullMarked
package dev.shoal.analyzer.overview;

import org.jspecify.annotations.NullMarked;
