package dev.shoal.node.server;

import dev.shoal.fleet.v1.Pinning;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.cores.CoreEventLoop;
import dev.shoal.node.cores.CoreRebalancer;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.node.tracking.AnalyzerReporter;

/** The components of a node that orders affect and that status and metrics describe. */
record NodeComponents(
    CoherentNode node,
    PlanTableFetcher plans,
    AccessTracker tracker,
    AnalyzerReporter reporter,
    SidecarRoutingPublisher routing,
    NodeLifecycle lifecycle,
    Pinning pinning,
    CoreRebalancer rebalancer,
    ConnectionGroup memcachedConnections,
    ConnectionGroup redisConnections) {
  long busyNanos() {
    return rebalancer.cores().stream().mapToLong(CoreEventLoop::busyNanos).sum();
  }
}
