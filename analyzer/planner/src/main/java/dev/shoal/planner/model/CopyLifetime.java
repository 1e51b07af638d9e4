package dev.shoal.planner.model;

/** How firmly nodes are to hold on to the copies of an object (Maredia, 3.1). */
public enum CopyLifetime {
  SHORT,
  LONG,
  STABLE
}
