package dev.shoal.operator.children;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.tls.CertificateRole;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.Volume;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The container and volumes that the webhook adds to a pod with the inject label. Apart from the
 * Redis port they depend only on the CacheCluster's name, so the pod and the CacheCluster can be
 * created in either order.
 */
public record InjectedSidecar(Container container, List<Volume> volumes) {
  public static final String LABEL = CacheCluster.GROUP + "/inject";
  public static final String CONTAINER = "shoal-sidecar";

  /** The annotation by which a pod sets its sidecar's CPU request. */
  public static final String CPU_ANNOTATION = CacheCluster.GROUP + "/sidecar-cpu";

  /** An injected sidecar has no application to pass requests to, and so no peer port. */
  private static final List<Listener> LISTENERS =
      Listener.OF_SIDECAR.stream()
          .filter(listener -> listener != Listener.SIDECAR_PEER)
          .sorted()
          .toList();

  private static final long IMAGE_USER = 65532;

  /** Returns the ports that the sidecar takes in its pod. */
  public static List<Integer> ports(boolean redis) {
    return Listener.withRedis(LISTENERS, redis).stream().map(Listener::defaultPort).toList();
  }

  public static InjectedSidecar of(
      ChildNames fleet, PodSpec host, ShoalImage image, boolean redis, @Nullable Quantity cpu) {
    Container container =
        ContainerProbes.addTo(
            SidecarContainer.base(CONTAINER, image, isGuaranteed(host), cpu)
                .withRestartPolicy("Always")
                .addToArgs(
                    "--node=" + fleet.host(fleet.nodes()) + ":" + Listener.CACHE_GRPC.defaultPort(),
                    "--admin-listen=" + PodTemplates.ANY_ADDRESS)
                .addAllToArgs(PodListeners.arguments(Listener.withRedis(LISTENERS, redis)))
                .withPorts(PodTemplates.port("shoal-admin", Listener.SIDECAR_ADMIN.defaultPort()))
                .editSecurityContext()
                .withRunAsUser(runsAsRoot(host) ? IMAGE_USER : null)
                .withNewSeccompProfile()
                .withType("RuntimeDefault")
                .endSeccompProfile()
                .endSecurityContext(),
            Listener.SIDECAR_ADMIN.defaultPort());
    // No readiness probe: an application that has lost its cache can still serve, so the sidecar
    // must not make the pod unready.
    container.setReadinessProbe(null);
    return new InjectedSidecar(
        container, PodTemplates.volumes(fleet.secretOf(CertificateRole.CLIENT)));
  }

  private static boolean runsAsRoot(PodSpec host) {
    return host.getSecurityContext() != null
        && Objects.equals(host.getSecurityContext().getRunAsUser(), 0L);
  }

  /**
   * Whether the pod is in the Guaranteed QoS class. Adding a sidecar without limits would take it
   * out of that class, and cost it any exclusive cores.
   */
  private static boolean isGuaranteed(PodSpec host) {
    return Stream.concat(host.getInitContainers().stream(), host.getContainers().stream())
        .map(Container::getResources)
        .allMatch(resources ->
            resources != null
                && Stream.of("cpu", "memory")
                    .allMatch(kind -> {
                      Quantity limit = resources.getLimits().get(kind);
                      return limit != null
                          && limit.equals(resources.getRequests().getOrDefault(kind, limit));
                    }));
  }
}
