package dev.shoal.node.server;

import dev.shoal.fleet.v1.Routing;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.PlanTable;
import io.grpc.stub.ServerCallStreamObserver;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Streams the current view and plan number to sidecars. A sidecar that reads slowly skips ahead to
 * the latest.
 */
final class SidecarRoutingPublisher {
  private record RoutingVersion(int view, int plan) {}

  private static final RoutingVersion NONE = new RoutingVersion(0, 0);

  private final Map<ServerCallStreamObserver<Routing>, RoutingVersion> sent =
      new ConcurrentHashMap<>();

  void add(ServerCallStreamObserver<Routing> watcher) {
    watcher.setOnCancelHandler(() -> sent.remove(watcher));
    sent.put(watcher, NONE);
  }

  /**
   * Sends the routing to every sidecar that lacks it. This and {@link #end} must be called on the
   * control loop.
   */
  void publish(View view, PlanTable plan) {
    RoutingVersion latest = new RoutingVersion(AttachedNodes.lastFleetChange(view), plan.number());
    sent.forEach((watcher, version) -> {
      if (!version.equals(latest) && watcher.isReady()) {
        sent.replace(watcher, latest);
        watcher.onNext(
            Routing.newBuilder()
                .setView(AttachedNodes.withoutPools(view))
                .setActivePlan(plan.number())
                .setGroupChecksum(plan.groups().checksum())
                .build());
      }
    });
  }

  /** Ends every stream, so that the sidecars connect to other nodes. */
  void end() {
    sent.keySet().forEach(ServerCallStreamObserver::onCompleted);
    sent.clear();
  }
}
