package dev.shoal.operator.reconcile;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.apiserver.ConfigMapStore;
import dev.shoal.operator.certificates.FleetCertificates;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.Cache;
import io.javaoperatorsdk.operator.processing.event.source.inbound.SimpleInboundEventSource;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Inject;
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
 * Keeps a {@link ClusterRuntime} for each CacheCluster. Each runs fleet control on a thread of its
 * own, so that a fleet that cannot be reached delays no other.
 */
@Singleton
final class ClusterRuntimes {
  private static final Logger LOG = Logger.getLogger(ClusterRuntimes.class);

  /** Identifies a CacheCluster. The UID tells it from an earlier one with the same name. */
  private record ClusterKey(ResourceID id, String uid) {
    static ClusterKey of(CacheCluster cluster) {
      return new ClusterKey(ResourceID.fromResource(cluster), cluster.getMetadata().getUid());
    }

    String name() {
      return id.getNamespace().orElseThrow() + "/" + id.getName();
    }
  }

  private final KubernetesClient client;
  private final ControlLoop.Factory controlFactory;
  private final Map<ClusterKey, ClusterRuntime> running = new ConcurrentHashMap<>();
  private final SimpleInboundEventSource<CacheCluster> changes =
      new SimpleInboundEventSource<>("control");
  private final ScheduledExecutorService sweeper = Executors.newSingleThreadScheduledExecutor();
  private volatile @Nullable Cache<CacheCluster> clusters;

  @Inject
  ClusterRuntimes(KubernetesClient client) {
    this(client, ControlLoop::overGrpc);
  }

  ClusterRuntimes(KubernetesClient client, ControlLoop.Factory controlFactory) {
    this.client = client;
    this.controlFactory = controlFactory;
  }

  /**
   * Starts to check each second for CacheClusters that are gone, and to stop their fleet control.
   * There is no finalizer, so the reconciler is never told of a deletion.
   *
   * @return an event source that asks for a reconcile whenever fleet control sees a fleet change
   */
  SimpleInboundEventSource<CacheCluster> follow(Cache<CacheCluster> clusters) {
    this.clusters = clusters;
    sweeper.scheduleWithFixedDelay(
        () -> stopUnless(key -> find(key).isPresent()), 1, 1, TimeUnit.SECONDS);
    return changes;
  }

  ClusterRuntime of(CacheCluster cluster) {
    return running.computeIfAbsent(
        ClusterKey.of(cluster),
        key ->
            new ClusterRuntime(
                new FleetCertificates(client),
                tls ->
                    controlFactory.create(
                        key.name(),
                        new ConfigMapStore(client, cluster),
                        tls,
                        () -> changes.propagateEvent(key.id()))));
  }

  /** Asks for a reconcile of every CacheCluster. */
  void reconcileAll() {
    running.keySet().forEach(key -> changes.propagateEvent(key.id()));
  }

  /** Visits each CacheCluster that this replica looks after. */
  void forEach(BiConsumer<CacheCluster, ClusterRuntime> visitor) {
    running.forEach(
        (key, runtime) -> find(key).ifPresent(cluster -> visitor.accept(cluster, runtime)));
  }

  @PreDestroy
  void stopAll() {
    sweeper.close();
    stopUnless(_ -> false);
  }

  private Optional<CacheCluster> find(ClusterKey key) {
    return Optional.ofNullable(clusters)
        .flatMap(cache -> cache.get(key.id()))
        .filter(cluster -> ClusterKey.of(cluster).equals(key) && !cluster.isMarkedForDeletion());
  }

  private void stopUnless(Predicate<ClusterKey> wanted) {
    running.forEach((key, runtime) -> {
      if (!wanted.test(key)) {
        running.remove(key);
        runtime.close();
        LOG.infof("Stopped control of %s", key.name());
      }
    });
  }
}
