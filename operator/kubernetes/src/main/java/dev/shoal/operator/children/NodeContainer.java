package dev.shoal.operator.children;

import static java.util.Objects.requireNonNullElse;

import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.NodeSpec;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.spec.NodeFlags;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeBuilder;
import java.util.List;

/** The cache node in a fleet pod. */
final class NodeContainer {
  static final String JAR = "shoal-cache-node.jar";
  static final Volume STORE =
      new VolumeBuilder()
          .withName("shoal-store")
          .withNewEmptyDir()
          .withMedium("Memory")
          .endEmptyDir()
          .build();
  static final String LOCAL_ADDRESS = "127.0.0.1:" + Listener.CACHE_GRPC.defaultPort();

  static final String STORE_PATH = "/var/run/shoal";

  static final Quantity DEFAULT_CPU = new Quantity("100m");

  private NodeContainer() {}

  static Container of(CacheClusterSpec spec, ShoalImage image, long drainSeconds) {
    NodeSpec node = spec.node();
    List<Listener> published = PodListeners.publishedProtocols(spec);
    ContainerBuilder container =
        image
            .container(
                ChildNames.NODE_CONTAINER, JAR, NodeMemoryBudget.of(node.memoryBytes()).jvmFlags())
            .addToEnv(PodTemplates.POD_NAME)
            .withArgs("--name=$(POD_NAME)", "--listen=" + PodTemplates.ANY_ADDRESS)
            .addAllToArgs(
                PodListeners.arguments(
                    Listener.withRedis(Listener.OF_NODE, spec.redis().enabled())))
            .addToArgs("--tls-dir=" + PodTemplates.TLS_PATH, "--data-dir=" + STORE_PATH)
            .addAllToArgs(NodeFlags.of(node, spec.consistency()))
            .addToArgs("--drain-timeout=" + drainSeconds)
            .withPorts(
                PodListeners.containerPorts(
                    Listener.OF_NODE.stream()
                        .filter(listener ->
                            listener == Listener.NODE_ADMIN || published.contains(listener))
                        .toList()))
            .withResources(
                node.cores() == null
                    ? ContainerResources.shared(
                        requireNonNullElse(node.cpu(), DEFAULT_CPU), node.memory())
                    : ContainerResources.guaranteed(
                        new Quantity(node.cores().toString()), node.memory()))
            .addNewVolumeMount()
            .withName(STORE.getName())
            .withMountPath(STORE_PATH)
            .endVolumeMount();
    if (published.contains(Listener.MEMCACHED)) {
      container.addToArgs("--memcached-listen=" + PodTemplates.ANY_ADDRESS);
    }
    return ContainerProbes.addTo(container, Listener.NODE_ADMIN.defaultPort());
  }
}
