package dev.shoal.operator.reconcile;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.plan.CachePlan;
import dev.shoal.operator.children.ChildOwnership;
import dev.shoal.operator.children.ChildResources;
import dev.shoal.operator.rollout.AttachedPod;
import dev.shoal.operator.rollout.FleetPod;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.javaoperatorsdk.operator.api.config.informer.InformerEventSourceConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.javaoperatorsdk.operator.processing.event.source.informer.InformerEventSource;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * One CacheCluster's objects, from the watches' caches. Only objects with Shoal's labels are
 * watched.
 */
record WatchedResources(Context<CacheCluster> context) {
  static Stream<EventSource<?, CacheCluster>> sources(EventSourceContext<CacheCluster> context) {
    Stream<EventSource<?, CacheCluster>> children =
        Stream.concat(ChildResources.KINDS.stream(), Stream.of(Pod.class, CachePlan.class))
            .map(kind -> source(kind, context));
    return Stream.concat(children, AttachedPodWatch.sources(context));
  }

  List<FleetPod> fleetPods() {
    return context
        .eventSourceRetriever()
        .getEventSourceFor(Pod.class, sourceName(Pod.class))
        .getSecondaryResources(context.getPrimaryResource())
        .stream()
        .filter(FleetPod::isFleetPod)
        .map(FleetPod::new)
        .toList();
  }

  List<AttachedPod> attachedPods() {
    return AttachedPodWatch.podsOf(context.getPrimaryResource(), context);
  }

  Optional<StatefulSet> statefulSet() {
    return context.getSecondaryResourcesAsStream(StatefulSet.class).findAny();
  }

  Set<NetworkPolicy> networkPolicies() {
    return context.getSecondaryResources(NetworkPolicy.class);
  }

  Set<CachePlan> plans() {
    return context.getSecondaryResources(CachePlan.class);
  }

  Optional<? extends HasMetadata> counterpartOf(HasMetadata child) {
    return context
        .getSecondaryResourcesAsStream(child.getClass())
        .filter(cached -> cached.getMetadata().getName().equals(child.getMetadata().getName()))
        .findAny();
  }

  private static <T extends HasMetadata> EventSource<?, CacheCluster> source(
      Class<T> kind, EventSourceContext<CacheCluster> context) {
    return new InformerEventSource<>(
        InformerEventSourceConfiguration.from(kind, CacheCluster.class)
            .withName(sourceName(kind))
            .withNamespacesInheritedFromController()
            .withLabelSelector(ChildOwnership.SELECTOR)
            .withSecondaryToPrimaryMapper(child ->
                Set.of(
                    new ResourceID(
                        child.getMetadata().getLabels().get(ChildOwnership.CLUSTER_LABEL),
                        child.getMetadata().getNamespace())))
            .build(),
        context);
  }

  private static String sourceName(Class<?> kind) {
    return "children/" + kind.getSimpleName();
  }
}
