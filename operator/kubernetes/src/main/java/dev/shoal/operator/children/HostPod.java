package dev.shoal.operator.children;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Quantity;
import java.util.Objects;
import java.util.stream.Stream;

/** A user's pod, to which the webhook is about to add a container. */
public record HostPod(PodSpec spec) {
  private static final long IMAGE_USER = 65532;

  /** Returns the pod's init containers and then its other containers. */
  public Stream<Container> containers() {
    return Stream.concat(spec.getInitContainers().stream(), spec.getContainers().stream());
  }

  /** Makes the container a native sidecar that passes restricted Pod Security in this pod. */
  Container sidecar(ContainerBuilder container, int adminPort) {
    Container sidecar =
        ContainerProbes.addTo(
            container
                .withRestartPolicy("Always")
                .editSecurityContext()
                .withRunAsUser(runsAsRoot() ? IMAGE_USER : null)
                .withNewSeccompProfile()
                .withType("RuntimeDefault")
                .endSeccompProfile()
                .endSecurityContext(),
            adminPort);
    // An application that has lost its cache can still serve, so the sidecar must not make the pod
    // unready.
    sidecar.setReadinessProbe(null);
    return sidecar;
  }

  /**
   * Whether the pod is in the Guaranteed QoS class. Adding a sidecar without limits would take it
   * out of that class, and cost it any exclusive cores.
   */
  boolean isGuaranteed() {
    return containers()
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

  private boolean runsAsRoot() {
    return spec.getSecurityContext() != null
        && Objects.equals(spec.getSecurityContext().getRunAsUser(), 0L);
  }
}
