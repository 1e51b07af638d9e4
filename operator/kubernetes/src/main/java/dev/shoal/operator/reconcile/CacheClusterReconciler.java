package dev.shoal.operator.reconcile;

import dev.shoal.control.DesiredFleet;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.CacheClusterStatus;
import dev.shoal.operator.apiserver.ChildApplier;
import dev.shoal.operator.apiserver.EventRecorder;
import dev.shoal.operator.apiserver.PlanMirror;
import dev.shoal.operator.apiserver.PodRestarts;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.children.ChildResources;
import dev.shoal.operator.children.OperatorLocation;
import dev.shoal.operator.children.ShoalImage;
import dev.shoal.operator.children.Zones;
import dev.shoal.operator.rollout.AttachedPod;
import dev.shoal.operator.rollout.FleetSize;
import dev.shoal.operator.rollout.LatestTemplate;
import dev.shoal.operator.rollout.ObservedFleet;
import dev.shoal.operator.rollout.PodRollout;
import dev.shoal.operator.rollout.RolloutRules;
import dev.shoal.operator.rollout.UpgradeQueue;
import dev.shoal.operator.status.ConditionReason;
import dev.shoal.operator.status.EventNotice;
import dev.shoal.operator.status.ReconcileObservation;
import dev.shoal.operator.status.ReportedConditions;
import dev.shoal.operator.status.StatusBuilder;
import dev.shoal.spec.DesiredFleetMapper;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.api.config.ControllerConfigurationOverrider;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.ErrorStatusUpdateControl;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.javaoperatorsdk.operator.processing.retry.GradualRetry;
import io.quarkiverse.operatorsdk.runtime.api.ConfigurableReconciler;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Reconciles one CacheCluster. A pass never blocks until something becomes ready: it returns, and a
 * watch event, a change seen by fleet control or a timer starts the next pass.
 */
@ControllerConfiguration(name = "shoal")
@GradualRetry(maxAttempts = Integer.MAX_VALUE, initialInterval = 500, maxInterval = 10_000)
public class CacheClusterReconciler
    implements Reconciler<CacheCluster>, ConfigurableReconciler<CacheCluster> {
  /**
   * How often to reconcile without an event, because the hit ratios in the status change without
   * one.
   */
  private static final Duration REFRESH_INTERVAL = Duration.ofSeconds(3);

  /**
   * A fleet with no pods has no hit ratios. Only its certificates need a periodic check, so the
   * interval is longer.
   */
  private static final Duration EMPTY_FLEET_REFRESH_INTERVAL = Duration.ofSeconds(15);

  private final ClusterRuntimes runtimes;
  private final OperatorMetrics metrics;
  private final ShoalImage image;
  private final OperatorSettings settings;
  private final KubernetesClient client;
  private final MachineWatch machines;
  private final CacheClusterCache clusters;
  private final UpgradeQueue upgrades;

  CacheClusterReconciler(
      ClusterRuntimes runtimes,
      OperatorMetrics metrics,
      OperatorSettings settings,
      KubernetesClient client,
      MachineWatch machines,
      CacheClusterCache clusters) {
    this.runtimes = runtimes;
    this.metrics = metrics;
    this.settings = settings;
    this.client = client;
    this.machines = machines;
    this.clusters = clusters;
    image = settings.shoalImage();
    upgrades = new UpgradeQueue(settings.maxConcurrentUpgrades());
  }

  @Override
  public void updateConfigurationFrom(ControllerConfigurationOverrider<CacheCluster> overrider) {
    var watch = overrider.build().getInformerConfig();
    if (!watch.watchAllNamespaces() && !watch.watchCurrentNamespace()) {
      overrider.settingNamespaces(WatchableNamespaces.among(watch.getNamespaces(), client));
    }
  }

  @Override
  public List<EventSource<?, CacheCluster>> prepareEventSources(
      EventSourceContext<CacheCluster> context) {
    clusters.follow(context.getPrimaryCache());
    if (settings.watchNodes()) {
      machines.start();
    }
    return Stream.concat(
            WatchedResources.sources(context),
            Stream.of(runtimes.follow(context.getPrimaryCache())))
        .toList();
  }

  @Override
  public UpdateControl<CacheCluster> reconcile(
      CacheCluster cluster, Context<CacheCluster> context) {
    metrics.countPass();

    ClusterRuntime runtime = runtimes.of(cluster);
    if (!cluster.hasReadableSpec()) {
      return report(cluster, StatusBuilder.ofUnreadable(cluster, Instant.now()));
    }
    Optional<ConditionReason> certificateProblem =
        runtime.certificates().reconcile(cluster, Instant.now());
    Optional<ControlLoop> control = runtime.control();
    if (control.isEmpty()) {
      return certificateProblem
          .map(cause -> report(cluster, StatusBuilder.ofBlocked(cluster, cause, Instant.now())))
          .orElseGet(UpdateControl::noUpdate)
          .rescheduleAfter(REFRESH_INTERVAL);
    }

    WatchedResources watched = new WatchedResources(context);
    ObservedFleet present =
        new ObservedFleet(
            watched.statefulSet().map(set -> set.getSpec().getReplicas()).orElse(0),
            watched.fleetPods(),
            control.get().status());
    FleetSize size = runtime.sizer().of(cluster, present, Instant.now(), System.nanoTime());
    ObservedFleet fleet = new ObservedFleet(size.replicas(), present.pods(), present.control());
    ChildApplier applier = new ChildApplier(client, cluster);
    PodRollout rollout =
        rolloutOf(
            cluster, fleet, applyChildren(cluster, fleet, present.wanted(), watched, applier));

    PlanMirror plans = new PlanMirror(client, cluster, watched.plans());
    List<AttachedPod> attached = watched.attachedPods();
    control.get().update(desiredFleet(cluster, rollout, attached, plans));
    rollout.podsToDelete().forEach(pod -> PodRestarts.delete(client, pod.pod()));
    rollout.podsToPatch().forEach(pod -> PodRestarts.patchImage(client, pod));

    if (!runtime.hasInitialStatus(fleet)) {
      return UpdateControl.<CacheCluster>noUpdate().rescheduleAfter(REFRESH_INTERVAL);
    }
    if (fleet.isUnderControl()) {
      plans.show(fleet.control().orElseThrow().plans());
    }
    ReconcileObservation seen =
        new ReconcileObservation(
            cluster,
            rollout,
            size,
            certificateProblem.or(applier::refusal),
            runtime.progress().observe(cluster, rollout),
            attached);
    return report(cluster, StatusBuilder.of(seen, Instant.now()))
        .rescheduleAfter(
            fleet.pods().isEmpty() && seen.refusal().isEmpty()
                ? EMPTY_FLEET_REFRESH_INTERVAL
                : REFRESH_INTERVAL);
  }

  @Override
  public ErrorStatusUpdateControl<CacheCluster> updateErrorStatus(
      CacheCluster cluster, Context<CacheCluster> context, Exception failure) {
    metrics.countFailure();
    return ErrorStatusUpdateControl.defaultErrorProcessing();
  }

  /** Applies the children unless the fleet is paused, and returns the StatefulSet as it then is. */
  private Optional<StatefulSet> applyChildren(
      CacheCluster cluster,
      ObservedFleet fleet,
      int presentReplicas,
      WatchedResources watched,
      ChildApplier applier) {
    if (cluster.getSpec().paused()) {
      return watched.statefulSet();
    }
    OperatorLocation operator = new OperatorLocation(settings.namespace(), settings.hostNetwork());
    List<HasMetadata> children =
        ChildResources.of(cluster, image, operator, fleet.replicasToKeep(presentReplicas));
    children.forEach(child -> applier.apply(child, watched.counterpartOf(child)));
    if (children.stream().noneMatch(NetworkPolicy.class::isInstance)) {
      watched.networkPolicies().forEach(applier::remove);
    }
    return applier.applied(StatefulSet.class);
  }

  private DesiredFleet desiredFleet(
      CacheCluster cluster, PodRollout rollout, List<AttachedPod> attached, PlanMirror plans) {
    CacheClusterSpec spec = cluster.getSpec();
    boolean routesHttp = spec.attachOrDefault().port() != null;
    Set<String> departing = rollout.rules().departures().keySet();
    Zones zones = machines.zones();
    return DesiredFleetMapper.of(
            spec,
            rollout.candidates(zones),
            ChildNames.of(cluster).analyzerAddress(),
            plans.approved())
        .withAttached(
            attached.stream()
                .flatMap(pod -> pod.candidate(routesHttp, departing, zones).stream())
                .toList());
  }

  private PodRollout rolloutOf(
      CacheCluster cluster, ObservedFleet fleet, Optional<StatefulSet> statefulSet) {
    CacheClusterSpec spec = cluster.getSpec();
    RolloutRules rules =
        new RolloutRules(
            spec.paused(),
            spec.rollout().maxUnavailable(),
            /* awaitsTurn= */ false,
            machines.departures(),
            Instant.now());
    return upgrades.admit(
        cluster.getMetadata().getUid(),
        new PodRollout(fleet, statefulSet.flatMap(LatestTemplate::of), rules),
        new ReportedConditions(cluster).isStalled());
  }

  private UpdateControl<CacheCluster> report(CacheCluster cluster, CacheClusterStatus status) {
    if (status.equals(cluster.getStatus())) {
      return UpdateControl.noUpdate();
    }
    EventNotice.between(Optional.ofNullable(cluster.getStatus()), status)
        .forEach(notice -> EventRecorder.record(client, cluster, notice, Instant.now()));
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
