package dev.shoal.operator.reconcile;

import dev.shoal.control.FleetDriver;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.apiserver.ConfigMapStore;
import dev.shoal.operator.certificates.FleetCertificates;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.Cache;
import io.javaoperatorsdk.operator.processing.event.source.inbound.SimpleInboundEventSource;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Singleton;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Runs control for each CacheCluster, each on a thread of its own, so that a fleet that cannot be
 * reached delays no other.
 */
@Singleton
final class ClusterRuntimes {
  private static final Logger LOG = Logger.getLogger(ClusterRuntimes.class);

  private record Life(ResourceID id, String uid) {
    static Life of(CacheCluster cluster) {
      return new Life(ResourceID.fromResource(cluster), cluster.getMetadata().getUid());
    }

    String name() {
      return id.getNamespace().orElseThrow() + "/" + id.getName();
    }
  }

  private final KubernetesClient client;
  private final Map<Life, ClusterRuntime> running = new ConcurrentHashMap<>();
  private final SimpleInboundEventSource<CacheCluster> changes =
      new SimpleInboundEventSource<>("control");
  private final ScheduledExecutorService sweeper = Executors.newSingleThreadScheduledExecutor();
  private volatile @Nullable Cache<CacheCluster> clusters;

  ClusterRuntimes(KubernetesClient client) {
    this.client = client;
  }

  /**
   * With no finalizer a deleted resource is never reconciled, so its control is swept up instead.
   *
   * @return what asks for a reconcile whenever control has seen a fleet change
   */
  SimpleInboundEventSource<CacheCluster> follow(Cache<CacheCluster> clusters) {
    this.clusters = clusters;
    sweeper.scheduleWithFixedDelay(
        () -> stopUnless(life -> find(life).isPresent()), 1, 1, TimeUnit.SECONDS);
    return changes;
  }

  ClusterRuntime of(CacheCluster cluster) {
    return running.computeIfAbsent(
        Life.of(cluster),
        life ->
            new ClusterRuntime(
                new FleetCertificates(client),
                tls ->
                    new FleetDriver(
                        life.name(),
                        new ConfigMapStore(client, cluster),
                        tls,
                        () -> changes.propagateEvent(life.id()))));
  }

  /** Visits each CacheCluster that this replica looks after. */
  void forEach(BiConsumer<CacheCluster, ClusterRuntime> visitor) {
    running.forEach(
        (life, tended) -> find(life).ifPresent(cluster -> visitor.accept(cluster, tended)));
  }

  @PreDestroy
  void stopAll() {
    sweeper.close();
    stopUnless(_ -> false);
  }

  private Optional<CacheCluster> find(Life life) {
    return Optional.ofNullable(clusters)
        .flatMap(cache -> cache.get(life.id()))
        .filter(cluster -> Life.of(cluster).equals(life) && !cluster.isMarkedForDeletion());
  }

  private void stopUnless(Predicate<Life> wanted) {
    running.forEach((life, tended) -> {
      if (!wanted.test(life)) {
        running.remove(life);
        tended.close();
        LOG.infof("Stopped control of %s", life.name());
      }
    });
  }
}
