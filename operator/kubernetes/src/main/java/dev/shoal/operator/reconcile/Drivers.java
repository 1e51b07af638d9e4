package dev.shoal.operator.reconcile;

import dev.shoal.control.FleetDriver;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.apiserver.ConfigMapStore;
import dev.shoal.operator.rollout.Fleet;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.Cache;
import io.javaoperatorsdk.operator.processing.event.source.inbound.SimpleInboundEventSource;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jboss.logging.Logger;

/**
 * Runs control for each CacheCluster, each on a thread of its own, so that a fleet that cannot be
 * reached delays no other.
 */
@Singleton
final class Drivers {
  private static final Logger LOG = Logger.getLogger(Drivers.class);

  /** Control for one life of one CacheCluster. */
  record Running(FleetDriver driver, Instant started) {
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    /** Until then, a status would call a healthy fleet unready after each start of the operator. */
    boolean hasLookedAround(Fleet fleet) {
      boolean waitedEnough =
          fleet.pods().isEmpty() || Instant.now().isAfter(started.plus(PATIENCE));
      return fleet
          .control()
          .filter(status -> status.analyzer().isPresent() || waitedEnough)
          .isPresent();
    }
  }

  private record Life(ResourceID id, String uid) {
    static Life of(CacheCluster cluster) {
      return new Life(ResourceID.fromResource(cluster), cluster.getMetadata().getUid());
    }

    String name() {
      return id.getNamespace().orElseThrow() + "/" + id.getName();
    }
  }

  private final KubernetesClient client;
  private final Map<Life, Running> running = new ConcurrentHashMap<>();
  private final SimpleInboundEventSource<CacheCluster> changes =
      new SimpleInboundEventSource<>("control");
  private final ScheduledExecutorService sweeper = Executors.newSingleThreadScheduledExecutor();

  Drivers(KubernetesClient client) {
    this.client = client;
  }

  /**
   * With no finalizer a deleted resource is never reconciled, so its control is swept up instead.
   *
   * @return what asks for a reconcile whenever control has seen a fleet change
   */
  SimpleInboundEventSource<CacheCluster> follow(Cache<CacheCluster> clusters) {
    sweeper.scheduleWithFixedDelay(
        () -> stopUnless(life -> exists(life, clusters)), 1, 1, TimeUnit.SECONDS);
    return changes;
  }

  Running of(CacheCluster cluster) {
    return running.computeIfAbsent(
        Life.of(cluster),
        life ->
            new Running(
                new FleetDriver(
                    life.name(),
                    new ConfigMapStore(client, cluster),
                    () -> changes.propagateEvent(life.id())),
                Instant.now()));
  }

  @PreDestroy
  void stopAll() {
    sweeper.close();
    stopUnless(_ -> false);
  }

  private static boolean exists(Life life, Cache<CacheCluster> clusters) {
    return clusters
        .get(life.id())
        .filter(cluster -> Life.of(cluster).equals(life) && !cluster.isMarkedForDeletion())
        .isPresent();
  }

  private void stopUnless(Predicate<Life> wanted) {
    running.forEach((life, control) -> {
      if (!wanted.test(life)) {
        running.remove(life);
        control.driver().close();
        LOG.infof("Stopped control of %s", life.name());
      }
    });
  }
}
