package dev.shoal.node.server;

import dev.shoal.fleet.v1.Routing;
import dev.shoal.fleet.v1.View;
import io.grpc.stub.ServerCallStreamObserver;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Streams the current view and plan number to sidecars. A sidecar that reads slowly skips ahead to
 * the latest.
 */
final class SidecarRoutingPublisher {
  private record Edition(int view, int plan) {}

  private static final Edition NONE = new Edition(0, 0);

  private final Map<ServerCallStreamObserver<Routing>, Edition> told = new ConcurrentHashMap<>();

  void add(ServerCallStreamObserver<Routing> watcher) {
    watcher.setOnCancelHandler(() -> told.remove(watcher));
    told.put(watcher, NONE);
  }

  /**
   * Sends the routing to every sidecar that lacks it. This and {@link #end} must be called on the
   * control loop.
   */
  void publish(View view, int plan) {
    Edition latest = new Edition(view.getNumber(), plan);
    told.forEach((watcher, edition) -> {
      if (!edition.equals(latest) && watcher.isReady()) {
        told.replace(watcher, latest);
        watcher.onNext(Routing.newBuilder().setView(view).setActivePlan(plan).build());
      }
    });
  }

  /** Ends every stream, so that the sidecars connect to other nodes. */
  void end() {
    told.keySet().forEach(ServerCallStreamObserver::onCompleted);
    told.clear();
  }
}
