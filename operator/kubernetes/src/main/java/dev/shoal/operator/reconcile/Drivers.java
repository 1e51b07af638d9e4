package dev.shoal.operator.reconcile;

import dev.shoal.control.FleetDriver;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.apiserver.ConfigMapStore;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.inbound.SimpleInboundEventSource;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Runs control for each CacheCluster, each on a thread of its own, so that a fleet that cannot be
 * reached delays no other. The SDK never reconciles one resource twice at once.
 */
@Singleton
final class Drivers {
  private record Running(String uid, FleetDriver driver) {}

  private final KubernetesClient client;
  private final Map<ResourceID, Running> running = new ConcurrentHashMap<>();
  private final SimpleInboundEventSource<CacheCluster> changes = new SimpleInboundEventSource<>("control");

  Drivers(KubernetesClient client) {
    this.client = client;
  }

  /** Asks for a reconcile whenever control has seen a fleet change. */
  SimpleInboundEventSource<CacheCluster> changes() {
    return changes;
  }

  FleetDriver of(CacheCluster cluster) {
    ResourceID id = ResourceID.fromResource(cluster);
    Running current = running.get(id);
    if (current != null && current.uid().equals(cluster.getMetadata().getUid())) {
      return current.driver();
    }
    stop(cluster);
    FleetDriver driver = new FleetDriver(cluster.getMetadata().getNamespace() + "/" + id.getName(), new ConfigMapStore(client, cluster), () -> changes.propagateEvent(id));
    running.put(id, new Running(cluster.getMetadata().getUid(), driver));
    return driver;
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
