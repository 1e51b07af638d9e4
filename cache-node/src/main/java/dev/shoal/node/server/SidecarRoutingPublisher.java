package dev.shoal.node.server;

import dev.shoal.fleet.v1.Routing;
import dev.shoal.fleet.v1.View;
import io.grpc.stub.ServerCallStreamObserver;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps sidecars told of the view and the plan. A slow one skips to the latest. */
final class SidecarRoutingPublisher {
  private record Edition(int view, int plan) {}

  private static final Edition NONE = new Edition(0, 0);

  private final Map<ServerCallStreamObserver<Routing>, Edition> told = new ConcurrentHashMap<>();

  void add(ServerCallStreamObserver<Routing> watcher) {
    watcher.setOnCancelHandler(() -> told.remove(watcher));
    told.put(watcher, NONE);
  }

  /** For one thread, as is {@link #end}. */
  void publish(View view, int plan) {
    Edition latest = new Edition(view.getNumber(), plan);
    told.forEach((watcher, edition) -> {
      if (!edition.equals(latest) && watcher.isReady()) {
        told.replace(watcher, latest);
        watcher.onNext(Routing.newBuilder().setView(view).setActivePlan(plan).build());
      }
    });
  }

  /** Sends the watchers to other nodes. */
  void end() {
    told.keySet().forEach(ServerCallStreamObserver::onCompleted);
    told.clear();
  }
}
