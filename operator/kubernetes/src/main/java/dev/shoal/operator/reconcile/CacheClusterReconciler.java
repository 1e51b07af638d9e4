package dev.shoal.operator.reconcile;

import dev.shoal.control.FleetDriver;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterStatus;
import dev.shoal.crds.fleet.DesiredFleets;
import dev.shoal.operator.apiserver.Applier;
import dev.shoal.operator.apiserver.Events;
import dev.shoal.operator.apiserver.PlanMirror;
import dev.shoal.operator.apiserver.PodRestarts;
import dev.shoal.operator.children.Children;
import dev.shoal.operator.children.Names;
import dev.shoal.operator.children.ShoalImage;
import dev.shoal.operator.rollout.Fleet;
import dev.shoal.operator.rollout.Rollout;
import dev.shoal.operator.rollout.Size;
import dev.shoal.operator.status.Finding;
import dev.shoal.operator.status.Notice;
import dev.shoal.operator.status.Observation;
import dev.shoal.operator.status.Statuses;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.ErrorStatusUpdateControl;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.javaoperatorsdk.operator.processing.retry.GradualRetry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One pass over one CacheCluster. It waits for nothing: whatever it is waiting for calls it again.
 */
@ControllerConfiguration(name = "shoal")
@GradualRetry(maxAttempts = Integer.MAX_VALUE, initialInterval = 500, maxInterval = 10_000)
public class CacheClusterReconciler implements Reconciler<CacheCluster> {
  /** Hit ratios change without an event. */
  private static final Duration REFRESH = Duration.ofSeconds(3);

  /** With no pods only certificates do. */
  private static final Duration REFRESH_WHEN_EMPTY = Duration.ofSeconds(15);

  private final Drivers drivers;
  private final OperatorMetrics metrics;
  private final ShoalImage image;
  private final String namespace;

  CacheClusterReconciler(Drivers drivers, OperatorMetrics metrics, OperatorSettings settings) {
    this.drivers = drivers;
    this.metrics = metrics;
    image = settings.shoalImage();
    namespace = settings.namespace();
  }

  @Override
  public List<EventSource<?, CacheCluster>> prepareEventSources(
      EventSourceContext<CacheCluster> context) {
    return Stream.concat(
            Watched.sources(context), Stream.of(drivers.follow(context.getPrimaryCache())))
        .toList();
  }

  @Override
  public UpdateControl<CacheCluster> reconcile(
      CacheCluster cluster, Context<CacheCluster> context) {
    metrics.countPass();
    KubernetesClient client = context.getClient();
    Tended tended = drivers.of(cluster);
    if (!cluster.hasReadableSpec()) {
      return report(client, cluster, Statuses.ofUnreadable(cluster, Instant.now()));
    }
    Optional<Finding> trouble = tended.certificates().keep(cluster, Instant.now());
    Optional<FleetDriver> driver = tended.driver();
    if (driver.isEmpty()) {
      return trouble
          .map(cause -> report(client, cluster, Statuses.ofBlocked(cluster, cause, Instant.now())))
          .orElseGet(UpdateControl::noUpdate)
          .rescheduleAfter(REFRESH);
    }

    Watched watched = new Watched(context);
    Fleet present =
        new Fleet(
            watched.statefulSet().map(set -> set.getSpec().getReplicas()).orElse(0),
            watched.fleetPods(),
            driver.get().status());
    Size size = tended.sizing().of(cluster, present, Instant.now(), System.nanoTime());
    Fleet fleet = new Fleet(size.replicas(), present.pods(), present.control());
    Applier applier = new Applier(client, cluster);
    Rollout rollout = applyChildren(cluster, fleet, present.wanted(), watched, applier);

    PlanMirror plans = new PlanMirror(client, cluster, watched.plans());
    driver
        .get()
        .update(
            DesiredFleets.of(
                cluster.getSpec(),
                rollout.candidates(),
                Names.of(cluster).analyzerAddress(),
                plans.approved()));
    rollout.podToDelete().ifPresent(pod -> PodRestarts.delete(client, pod.pod()));

    if (!tended.hasLookedAround(fleet)) {
      return UpdateControl.<CacheCluster>noUpdate().rescheduleAfter(REFRESH);
    }
    if (fleet.isUnderControl()) {
      plans.show(fleet.control().orElseThrow().plans());
    }
    Observation seen = new Observation(cluster, rollout, size, trouble.or(applier::refusal));
    return report(client, cluster, Statuses.of(seen, Instant.now()))
        .rescheduleAfter(
            fleet.pods().isEmpty() && seen.refusal().isEmpty() ? REFRESH_WHEN_EMPTY : REFRESH);
  }

  @Override
  public ErrorStatusUpdateControl<CacheCluster> updateErrorStatus(
      CacheCluster cluster, Context<CacheCluster> context, Exception failure) {
    metrics.countFailure();
    return ErrorStatusUpdateControl.defaultErrorProcessing();
  }

  private Rollout applyChildren(
      CacheCluster cluster, Fleet fleet, int presentReplicas, Watched watched, Applier applier) {
    if (cluster.getSpec().paused()) {
      return Rollout.of(fleet, watched.statefulSet(), true);
    }
    for (HasMetadata child :
        Children.of(cluster, image, namespace, fleet.replicasToKeep(presentReplicas))) {
      applier.apply(child, watched.counterpartOf(child));
    }
    return Rollout.of(fleet, applier.applied(StatefulSet.class), false);
  }

  private static UpdateControl<CacheCluster> report(
      KubernetesClient client, CacheCluster cluster, CacheClusterStatus status) {
    if (status.equals(cluster.getStatus())) {
      return UpdateControl.noUpdate();
    }
    Notice.between(Optional.ofNullable(cluster.getStatus()), status)
        .forEach(notice -> Events.record(client, cluster, notice, Instant.now()));
    CacheCluster patch = new CacheCluster();
    patch.setMetadata(
        new ObjectMetaBuilder()
            .withName(cluster.getMetadata().getName())
            .withNamespace(cluster.getMetadata().getNamespace())
            .build());
    patch.setStatus(status);
    return UpdateControl.patchStatus(patch);
  }
}
