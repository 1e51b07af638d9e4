/**
 * The strategies that {@code Auto} is measured against. They are from two McGill theses: Omar Asad,
 * <i>Dynamic Object Partitioning and Replication for Cooperative Cache</i> (2021), and Rizwan
 * Maredia, <i>Automated Application Profiling and Cache-Aware Load Distribution in Multi-Tier
 * Architectures</i> (2011).
 */
@NullMarked
package dev.shoal.planner.papers;

import org.jspecify.annotations.NullMarked;
