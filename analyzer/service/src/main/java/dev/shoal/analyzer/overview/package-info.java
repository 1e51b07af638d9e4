/**
 * What the dashboard and trace recorders are shown of a fleet. No planning decision depends on it.
 * Times are in milliseconds unless their names say otherwise.
 */
@NullMarked
package dev.shoal.analyzer.overview;

import org.jspecify.annotations.NullMarked;
