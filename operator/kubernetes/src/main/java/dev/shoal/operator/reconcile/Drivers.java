package dev.shoal.operator.reconcile;

import dev.shoal.control.FleetDriver;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.apiserver.ConfigMapStore;
import dev.shoal.operator.rollout.Fleet;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.inbound.SimpleInboundEventSource;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Runs control for each CacheCluster, each on a thread of its own, so that a fleet that cannot be
 * reached delays no other. The SDK never reconciles one resource twice at once.
 */
@Singleton
final class Drivers {
  /** Control for one life of one CacheCluster. */
  record Running(String uid, FleetDriver driver, Instant started) {
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    /**
     * Until then, a status would call a healthy fleet unready after each restart of the operator.
     */
    boolean hasLookedAround(Fleet fleet) {
      return fleet
          .control()
          .filter(status ->
              status.analyzer().isPresent()
                  || Instant.now().isAfter(started.plus(PATIENCE))
                  || fleet.pods().isEmpty())
          .isPresent();
    }
  }

  private final KubernetesClient client;
  private final Map<ResourceID, Running> running = new ConcurrentHashMap<>();
  private final SimpleInboundEventSource<CacheCluster> changes =
      new SimpleInboundEventSource<>("control");

  Drivers(KubernetesClient client) {
    this.client = client;
  }

  /** Asks for a reconcile whenever control has seen a fleet change. */
  SimpleInboundEventSource<CacheCluster> changes() {
    return changes;
  }

  Running of(CacheCluster cluster) {
    ResourceID id = ResourceID.fromResource(cluster);
    Running current = running.get(id);
    if (current != null && current.uid().equals(cluster.getMetadata().getUid())) {
      return current;
    }
    stop(cluster);
    FleetDriver driver =
        new FleetDriver(
            cluster.getMetadata().getNamespace() + "/" + id.getName(),
            new ConfigMapStore(client, cluster),
            () -> changes.propagateEvent(id));
    Running started = new Running(cluster.getMetadata().getUid(), driver, Instant.now());
    running.put(id, started);
    return started;
  }

  void stop(CacheCluster cluster) {
    Running stopped = running.remove(ResourceID.fromResource(cluster));
    if (stopped != null) {
      stopped.driver().close();
    }
  }

  @PreDestroy
  void stopAll() {
    running.values().forEach(each -> each.driver().close());
  }
}
