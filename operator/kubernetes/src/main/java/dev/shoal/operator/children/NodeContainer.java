package dev.shoal.operator.children;

import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.NodeSpec;
import dev.shoal.crds.fleet.NodeFlags;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.protocol.pod.Ports;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeBuilder;

/** The cache node in a fleet pod. */
final class NodeContainer {
  static final Volume STORE =
      new VolumeBuilder()
          .withName("shoal-store")
          .withNewEmptyDir()
          .withMedium("Memory")
          .endEmptyDir()
          .build();
  static final String LOCAL_ADDRESS = "127.0.0.1:" + Ports.GRPC;

  static final String STORE_PATH = "/var/run/shoal";

  private NodeContainer() {}

  static Container of(CacheClusterSpec spec, ShoalImage image) {
    NodeSpec node = spec.node();
    ContainerBuilder container =
        image
            .container(
                ChildNames.NODE_CONTAINER,
                "shoal-cache-node.jar",
                NodeMemoryBudget.of(node.memoryBytes()).jvmFlags())
            .addToEnv(PodTemplates.POD_NAME)
            .withArgs(
                "--name=$(POD_NAME)",
                "--listen=" + PodTemplates.ANY_ADDRESS,
                "--grpc-port=" + Ports.GRPC,
                "--admin-port=" + Ports.NODE_ADMIN,
                "--memcached-port=" + Ports.MEMCACHED,
                "--tls-dir=" + PodTemplates.TLS_PATH,
                "--data-dir=" + STORE_PATH)
            .addAllToArgs(NodeFlags.of(node, spec.consistency()))
            .withPorts(
                PodTemplates.port("grpc", Ports.GRPC),
                PodTemplates.port("node-admin", Ports.NODE_ADMIN))
            .withResources(
                node.cores() == null
                    ? ContainerResources.shared("100m", node.memory())
                    : ContainerResources.guaranteed(node.cores().toString(), node.memory()))
            .addNewVolumeMount()
            .withName(STORE.getName())
            .withMountPath(STORE_PATH)
            .endVolumeMount();
    if (spec.service().memcached()) {
      container
          .addToArgs("--memcached-listen=" + PodTemplates.ANY_ADDRESS)
          .addToPorts(PodTemplates.port("memcached", Ports.MEMCACHED));
    }
    return ContainerProbes.addTo(container, Ports.NODE_ADMIN);
  }
}
