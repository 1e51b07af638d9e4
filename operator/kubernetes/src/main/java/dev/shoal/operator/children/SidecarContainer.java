package dev.shoal.operator.children;

import dev.shoal.crds.cluster.ApplicationSpec;
import dev.shoal.protocol.transport.Ports;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import java.util.List;

/** The lb-sidecar in a fleet pod that has an application. */
final class SidecarContainer {
  private static final Quantity MEMORY = new Quantity("256Mi");
  private static final List<String> JVM_FLAGS =
      List.of(
          "-Xmx64m",
          "-XX:MaxDirectMemorySize=64m",
          "-XX:+UseSerialGC",
          "-XX:+ExitOnOutOfMemoryError",
          "--sun-misc-unsafe-memory-access=allow");

  /** Less than a whole CPU, which the kubelet would set aside for it alone. */
  private static final String GUARANTEED_CPU = "500m";

  private SidecarContainer() {}

  static Container of(ApplicationSpec application, ShoalImage image, boolean guaranteed) {
    return Probes.addTo(
        base(Names.SIDECAR_CONTAINER, image, guaranteed)
            .addToEnv(Pods.POD_NAME)
            .addToArgs(
                "--name=$(POD_NAME)",
                "--listen=" + Pods.ANY_ADDRESS,
                "--node=" + NodeContainer.LOCAL_ADDRESS,
                "--application=127.0.0.1:" + application.port(),
                "--http-port=" + Ports.SIDECAR_HTTP,
                "--peer-port=" + Ports.SIDECAR_PEER,
                "--admin-port=" + Ports.SIDECAR_ADMIN)
            .withPorts(
                Pods.port("http", Ports.SIDECAR_HTTP),
                Pods.port("peer", Ports.SIDECAR_PEER),
                Pods.port("sidecar-admin", Ports.SIDECAR_ADMIN))
            .withLifecycle(Pods.stopAfter(Pods.WITHDRAWAL_SECONDS)),
        Ports.SIDECAR_ADMIN);
  }

  /** What it has in common with an injected one. */
  static ContainerBuilder base(String name, ShoalImage image, boolean guaranteed) {
    return image
        .container(name, "shoal-lb-sidecar.jar", JVM_FLAGS)
        .withArgs("--tls-dir=" + Pods.TLS_PATH)
        .withResources(
            guaranteed
                ? Resources.guaranteed(GUARANTEED_CPU, MEMORY)
                : Resources.shared("50m", MEMORY));
  }
}
