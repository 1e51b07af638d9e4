package dev.shoal.operator.reconcile;

import dev.shoal.operator.children.Zones;
import dev.shoal.operator.rollout.MachineDeparture;
import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.informers.ResourceEventHandler;
import io.fabric8.kubernetes.client.informers.SharedIndexInformer;
import io.fabric8.kubernetes.client.informers.cache.ReducedStateItemStore;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Singleton;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Watches Kubernetes Nodes for their zones, and for machines that are about to go. */
@Singleton
final class MachineWatch {
  private static final long LIST_PAGE_SIZE = 200;
  private static final long FIRST_LIST_TIMEOUT_SECONDS = 5;

  private final KubernetesClient client;
  private final ClusterRuntimes runtimes;
  private final Map<String, MachineDeparture> departures = new ConcurrentHashMap<>();
  private final Map<String, String> zones = new ConcurrentHashMap<>();
  private volatile @Nullable SharedIndexInformer<Node> informer;

  MachineWatch(KubernetesClient client, ClusterRuntimes runtimes) {
    this.client = client;
    this.runtimes = runtimes;
  }

  /**
   * Starts the watch, and waits a short while for its first list, so that a restarted operator does
   * not take the pods' zones away. It does not wait longer, because fleets can be run without it.
   */
  void start() {
    SharedIndexInformer<Node> nodes =
        client
            .nodes()
            .withLimit(LIST_PAGE_SIZE)
            .runnableInformer(0)
            // A large cluster's Nodes would not fit in the operator's heap, so most fields are
            // dropped.
            .itemStore(
                new ReducedStateItemStore<>(
                    ReducedStateItemStore.NAME_KEY_STATE,
                    Node.class,
                    client.getKubernetesSerialization(),
                    "spec.taints",
                    "status.conditions"))
            .exceptionHandler((_, _) -> true)
            .addEventHandler(
                new ResourceEventHandler<>() {
                  @Override
                  public void onAdd(Node node) {
                    observe(node);
                  }

                  @Override
                  public void onUpdate(Node before, Node node) {
                    observe(node);
                  }

                  @Override
                  public void onDelete(Node node, boolean finalStateUnknown) {
                    departures.remove(node.getMetadata().getName());
                    zones.remove(node.getMetadata().getName());
                  }
                });
    informer = nodes;
    nodes
        .start()
        .handle((_, failure) -> failure == null)
        .toCompletableFuture()
        .completeOnTimeout(false, FIRST_LIST_TIMEOUT_SECONDS, TimeUnit.SECONDS)
        .join();
  }

  Zones zones() {
    return new Zones(Collections.unmodifiableMap(zones));
  }

  Map<String, MachineDeparture> departures() {
    return Map.copyOf(departures);
  }

  @PreDestroy
  void stop() {
    Optional.ofNullable(informer).ifPresent(SharedIndexInformer::close);
  }

  private void observe(Node node) {
    String name = node.getMetadata().getName();
    zones.compute(name, (_, _) -> node.getMetadata().getLabels().get(Zones.LABEL));
    Optional<MachineDeparture> departure = MachineDeparture.of(node);
    if (departure.isEmpty()) {
      departures.remove(name);
    } else if (departures.put(name, departure.get()) != departure.get()) {
      runtimes.reconcileAll();
    }
  }
}
