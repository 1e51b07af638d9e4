package dev.shoal.operator.injection;

import dev.shoal.crds.cluster.CacheClusterSpec;

/** What is known of the CacheCluster that a pod names. */
sealed interface FleetLookup {
  record Found(CacheClusterSpec spec) implements FleetLookup {}

  record Absent() implements FleetLookup {}

  /** The API server did not answer, or the spec holds a value that this release cannot read. */
  record Unreadable() implements FleetLookup {}
}
