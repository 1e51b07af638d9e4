package dev.shoal.operator.reconcile;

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
import dev.shoal.operator.status.Notice;
import dev.shoal.operator.status.Observation;
import dev.shoal.operator.status.Statuses;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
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

  private final Drivers drivers;
  private final ShoalImage image;

  CacheClusterReconciler(Drivers drivers, ImageSettings settings) {
    this.drivers = drivers;
    this.image =
        new ShoalImage(
            settings.name(), settings.pullPolicy(), settings.pullSecrets().orElse(List.of()));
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
    KubernetesClient client = context.getClient();
    if (!cluster.hasReadableSpec()) {
      return report(client, cluster, Statuses.ofUnreadable(cluster, Instant.now()));
    }

    Watched watched = new Watched(context);
    Drivers.Running control = drivers.of(cluster);
    Fleet fleet =
        new Fleet(cluster.getSpec().replicas(), watched.fleetPods(), control.driver().status());

    Applier applier = new Applier(client, cluster);
    for (HasMetadata child :
        Children.of(cluster, image, fleet.replicasToKeep(watched.statefulSetReplicas()))) {
      applier.apply(child, watched.counterpartOf(child));
    }

    Rollout rollout = Rollout.of(fleet, applier.applied(StatefulSet.class));
    PlanMirror plans = new PlanMirror(client, cluster, watched.plans());
    control
        .driver()
        .update(
            DesiredFleets.of(
                cluster.getSpec(),
                rollout.candidates(),
                Names.of(cluster).analyzerAddress(),
                plans.approved()));
    rollout.podToDelete().ifPresent(pod -> PodRestarts.delete(client, pod.pod()));

    if (!control.hasLookedAround(fleet)) {
      return UpdateControl.<CacheCluster>noUpdate().rescheduleAfter(REFRESH);
    }
    if (fleet.isUnderControl()) {
      plans.show(fleet.control().orElseThrow().plans());
    }
    Observation seen = new Observation(cluster, rollout, applier.refusal());
    return report(client, cluster, Statuses.of(seen, Instant.now())).rescheduleAfter(REFRESH);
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
