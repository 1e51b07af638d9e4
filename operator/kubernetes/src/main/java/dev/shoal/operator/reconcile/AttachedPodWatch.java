package dev.shoal.operator.reconcile;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.children.AttachedContainer;
import dev.shoal.operator.rollout.AttachedPod;
import io.fabric8.kubernetes.api.model.Pod;
import io.javaoperatorsdk.operator.api.config.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.config.informer.InformerEventSourceConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.Constants;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.javaoperatorsdk.operator.processing.event.source.informer.InformerEventSource;
import io.javaoperatorsdk.operator.processing.event.source.informer.TransformingItemStore;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Watches the pods that have the attach label.
 *
 * <p>Fleet control takes a pod's absence for proof that its node has ended, so the list must never
 * be short. The SDK starts no reconcile before every event source has its first list. Each watched
 * namespace has a source of its own, because informers that shared a store would remove each
 * other's pods whenever they listed again.
 */
final class AttachedPodWatch {
  private static final long LIST_PAGE_SIZE = 200;

  private AttachedPodWatch() {}

  static Stream<EventSource<?, CacheCluster>> sources(EventSourceContext<CacheCluster> context) {
    return context.getControllerConfiguration().getEffectiveNamespaces().stream()
        .map(namespace -> source(namespace, context));
  }

  /** Returns the pods that are attached to the CacheCluster, in order of name. */
  static List<AttachedPod> podsOf(CacheCluster cluster, Context<CacheCluster> context) {
    ControllerConfiguration<CacheCluster> configuration = context.getControllerConfiguration();
    String scope =
        configuration.getInformerConfig().watchAllNamespaces()
            ? Constants.WATCH_ALL_NAMESPACES
            : cluster.getMetadata().getNamespace();
    return context
        .eventSourceRetriever()
        .getEventSourceFor(Pod.class, sourceName(scope))
        .getSecondaryResources(cluster)
        .stream()
        .map(AttachedPod::new)
        .filter(pod -> pod.isAttachedTo(cluster.getMetadata().getName()))
        .sorted(Comparator.comparing(AttachedPod::name))
        .toList();
  }

  private static EventSource<?, CacheCluster> source(
      String namespace, EventSourceContext<CacheCluster> context) {
    return new InformerEventSource<>(
        InformerEventSourceConfiguration.from(Pod.class, CacheCluster.class)
            .withName(sourceName(namespace))
            .withNamespaces(namespace)
            .withFollowControllerNamespacesChanges(false)
            .withLabelSelector(AttachedContainer.LABEL)
            .withInformerListLimit(LIST_PAGE_SIZE)
            .withItemStore(new TransformingItemStore<>(AttachedPod::pruned))
            .withOnUpdateFilter((after, before) -> AttachedPod.differ(before, after))
            .withSecondaryToPrimaryMapper(pod ->
                Set.of(
                    new ResourceID(
                        pod.getMetadata().getLabels().getOrDefault(AttachedContainer.LABEL, ""),
                        pod.getMetadata().getNamespace())))
            .build(),
        context);
  }

  private static String sourceName(String namespace) {
    return "attached-pods/" + namespace;
  }
}
