package dev.shoal.operator.children;

import static java.util.Objects.requireNonNullElse;

import dev.shoal.crds.cluster.ApplicationSpec;
import dev.shoal.protocol.pod.JitFlags;
import dev.shoal.protocol.pod.Listener;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The lb-sidecar in a fleet pod that has an application. */
final class SidecarContainer {
  static final String JAR = "shoal-lb-sidecar.jar";

  private static final Quantity MEMORY = new Quantity("256Mi");

  /**
   * The old generation gets 72 MiB, of which the largest group table takes 48. With the default
   * split, the same room would need a heap of 108 MiB. bench/sidecar-flags reads this list.
   */
  private static final List<String> JVM_FLAGS =
      JitFlags.after(
          "-Xmx88m",
          "-Xmn16m",
          "-XX:MaxDirectMemorySize=64m",
          "-XX:+UseSerialGC",
          "-XX:+ExitOnOutOfMemoryError",
          "--sun-misc-unsafe-memory-access=allow");

  /** Less than a whole CPU, because the kubelet would reserve a whole one for the sidecar alone. */
  static final Quantity GUARANTEED_CPU = new Quantity("500m");

  private static final Quantity SHARED_CPU = new Quantity("50m");

  private static final List<Listener> LISTENERS =
      List.of(Listener.SIDECAR_HTTP, Listener.SIDECAR_PEER, Listener.SIDECAR_ADMIN);

  private SidecarContainer() {}

  static Container of(
      ApplicationSpec application, ShoalImage image, boolean guaranteed, @Nullable Quantity cpu) {
    return ContainerProbes.addTo(
        base(ChildNames.SIDECAR_CONTAINER, image, guaranteed, cpu)
            .addToEnv(PodTemplates.POD_NAME)
            .addToArgs(
                "--name=$(POD_NAME)",
                "--listen=" + PodTemplates.ANY_ADDRESS,
                "--node=" + NodeContainer.LOCAL_ADDRESS,
                "--application=127.0.0.1:" + application.port())
            .addAllToArgs(PodListeners.arguments(LISTENERS))
            .withPorts(PodListeners.containerPorts(LISTENERS))
            .withLifecycle(PodTemplates.stopAfter(PodTemplates.WITHDRAWAL_SECONDS)),
        Listener.SIDECAR_ADMIN.defaultPort());
  }

  /** Builds what the sidecar of a fleet pod has in common with an injected one. */
  static ContainerBuilder base(
      String name, ShoalImage image, boolean guaranteed, @Nullable Quantity cpu) {
    return image
        .container(name, JAR, JVM_FLAGS)
        .withArgs("--tls-dir=" + PodTemplates.TLS_PATH)
        .withResources(
            guaranteed
                ? ContainerResources.guaranteed(requireNonNullElse(cpu, GUARANTEED_CPU), MEMORY)
                : ContainerResources.shared(requireNonNullElse(cpu, SHARED_CPU), MEMORY));
  }
}
