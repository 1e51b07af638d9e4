package dev.shoal.operator.children;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.tls.CertificateRole;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.EnvVarBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds what the webhook adds to a pod with the inject label. Apart from the Redis port it depends
 * only on the CacheCluster's name, so the pod and the CacheCluster can be created in either order.
 */
public final class InjectedSidecar {
  public static final String LABEL = CacheCluster.GROUP + "/inject";
  public static final String CONTAINER = "shoal-sidecar";

  /** The annotation by which a pod sets the CPU request of its sidecar or its attached node. */
  public static final String CPU_ANNOTATION = CacheCluster.GROUP + "/sidecar-cpu";

  /** An injected sidecar has no application to pass requests to, and so no peer port. */
  private static final List<Listener> LISTENERS =
      Listener.OF_SIDECAR.stream()
          .filter(listener -> listener != Listener.SIDECAR_PEER)
          .sorted()
          .toList();

  /** The variable is empty in a pod that lacks the label. */
  private static final EnvVar ZONE =
      new EnvVarBuilder()
          .withName("SHOAL_ZONE")
          .withNewValueFrom()
          .withNewFieldRef("v1", "metadata.labels['" + Zones.LABEL + "']")
          .endValueFrom()
          .build();

  private InjectedSidecar() {}

  public static PodAddition of(
      ChildNames fleet, HostPod host, ShoalImage image, boolean redis, @Nullable Quantity cpu) {
    List<Listener> listeners = Listener.withRedis(LISTENERS, redis);
    ContainerBuilder container =
        SidecarContainer.base(CONTAINER, image, host.isGuaranteed(), cpu)
            .addToEnv(ZONE)
            .addToArgs(
                "--node=" + fleet.nodesAddress(),
                "--admin-listen=" + PodTemplates.ANY_ADDRESS,
                "--zone=$(" + ZONE.getName() + ")")
            .addAllToArgs(PodListeners.arguments(listeners))
            .withPorts(PodTemplates.port("shoal-admin", Listener.SIDECAR_ADMIN.defaultPort()));
    return new PodAddition(
        host.sidecar(container, Listener.SIDECAR_ADMIN.defaultPort()),
        listeners.stream().map(Listener::defaultPort).toList(),
        PodTemplates.volumes(fleet.secretOf(CertificateRole.CLIENT)),
        List.of());
  }
}
