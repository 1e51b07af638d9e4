package dev.shoal.planner.model;

/**
 * How reluctant nodes are to be to evict the copies of an object, from least to most. The classes
 * are from Maredia, <i>Automated Application Profiling and Cache-Aware Load Distribution in
 * Multi-Tier Architectures</i> (2011), section 3.1.
 */
public enum CopyLifetime {
  SHORT,
  LONG,
  STABLE
}
