package dev.shoal.operator.children;

import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.crds.cluster.NodeSpec;
import dev.shoal.crds.fleet.NodeFlags;
import dev.shoal.protocol.transport.NodeMemory;
import dev.shoal.protocol.transport.Ports;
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
                Names.NODE_CONTAINER,
                "shoal-cache-node.jar",
                NodeMemory.of(node.memoryBytes()).jvmFlags())
            .addToEnv(Pods.POD_NAME)
            .withArgs(
                "--name=$(POD_NAME)",
                "--listen=" + Pods.ANY_ADDRESS,
                "--grpc-port=" + Ports.GRPC,
                "--admin-port=" + Ports.NODE_ADMIN,
                "--memcached-port=" + Ports.MEMCACHED,
                "--tls-dir=" + Pods.TLS_PATH,
                "--data-dir=" + STORE_PATH)
            .addAllToArgs(NodeFlags.of(node, spec.consistency()))
            .withPorts(Pods.port("grpc", Ports.GRPC), Pods.port("node-admin", Ports.NODE_ADMIN))
            .withResources(
                node.cores() == null
                    ? Resources.shared("100m", node.memory())
                    : Resources.guaranteed(node.cores().toString(), node.memory()))
            .addNewVolumeMount()
            .withName(STORE.getName())
            .withMountPath(STORE_PATH)
            .endVolumeMount();
    if (spec.service().memcached()) {
      container
          .addToArgs("--memcached-listen=" + Pods.ANY_ADDRESS)
          .addToPorts(Pods.port("memcached", Ports.MEMCACHED));
    }
    return Probes.addTo(container, Ports.NODE_ADMIN);
  }
}
