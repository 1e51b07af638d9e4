package dev.shoal.operator.children;

import static java.util.Objects.requireNonNullElse;

import dev.shoal.crds.cluster.ApplicationSpec;
import dev.shoal.crds.cluster.SpecEnumNames;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.fabric8.kubernetes.api.model.SecurityContext;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The user's container in a fleet pod. */
final class ApplicationContainer {
  static final String CLIENT_TLS_VOLUME = "shoal-client-tls";

  private static final String CLIENT_TLS_PATH = "/etc/shoal/client-tls";
  private static final String ADDRESS_VARIABLE = "SHOAL_ADDRESS";

  /**
   * The application stops later than the sidecar, which needs it to finish the requests in flight.
   */
  private static final int STOP_AFTER_SECONDS = PodTemplates.WITHDRAWAL_SECONDS + 5;

  private ApplicationContainer() {}

  static Container of(
      ApplicationSpec application, ChildNames names, ShoalImage image, boolean guaranteed) {
    ResourceRequirements resources =
        requireNonNullElse(application.resources(), new ResourceRequirements());
    return new ContainerBuilder()
        .withName(ChildNames.APPLICATION_CONTAINER)
        .withImage(requireNonNullElse(application.image(), image.name()))
        .withImagePullPolicy(pullPolicy(application, image))
        .withCommand(application.command())
        .withArgs(application.args())
        .withEnv(environment(requireNonNullElse(application.env(), List.of()), names))
        .withEnvFrom(application.envFrom())
        // The Java client reads the node's memory from here.
        .addNewVolumeMount()
        .withName(NodeContainer.STORE.getName())
        .withMountPath(NodeContainer.STORE_PATH)
        .withReadOnly(true)
        .endVolumeMount()
        // With these it can reach the other nodes while its own restarts.
        .addNewVolumeMount()
        .withName(CLIENT_TLS_VOLUME)
        .withMountPath(CLIENT_TLS_PATH)
        .withReadOnly(true)
        .endVolumeMount()
        .addAllToVolumeMounts(requireNonNullElse(application.volumeMounts(), List.of()))
        .withPorts(PodTemplates.port("application", application.port()))
        .withResources(
            guaranteed
                ? ContainerResources.guaranteed(resources)
                : ContainerResources.canonical(resources))
        .withReadinessProbe(
            requireNonNullElse(
                withPortNumber(application.readinessProbe(), application),
                ContainerProbes.accepting(application.port())))
        .withLivenessProbe(withPortNumber(application.livenessProbe(), application))
        .withStartupProbe(withPortNumber(application.startupProbe(), application))
        .withSecurityContext(
            PodTemplates.restricted(
                requireNonNullElse(application.securityContext(), new SecurityContext())))
        .withLifecycle(PodTemplates.stopAfter(STOP_AFTER_SECONDS))
        .build();
  }

  /**
   * Replaces a port's name with the application's port, which is the only one that the container
   * declares. The kubelet looks a name up in the probed container alone, so a probe of the port
   * {@code http}, which is the sidecar's, would never pass.
   */
  private static @Nullable Probe withPortNumber(
      @Nullable Probe given, ApplicationSpec application) {
    if (given == null) {
      return null;
    }
    Probe probe = given.edit().build();
    if (probe.getHttpGet() != null && isName(probe.getHttpGet().getPort())) {
      probe.getHttpGet().setPort(new IntOrString(application.port()));
    }
    if (probe.getTcpSocket() != null && isName(probe.getTcpSocket().getPort())) {
      probe.getTcpSocket().setPort(new IntOrString(application.port()));
    }
    return probe;
  }

  /** A quoted number is not a name. It is left for the API server to refuse. */
  private static boolean isName(@Nullable IntOrString port) {
    return port != null && port.getStrVal() != null && port.getStrVal().matches(".*[a-z].*");
  }

  private static @Nullable String pullPolicy(ApplicationSpec application, ShoalImage image) {
    if (application.imagePullPolicy() != null) {
      return SpecEnumNames.nameOf(application.imagePullPolicy());
    }
    return application.image() == null ? image.pullPolicy() : null;
  }

  /**
   * Server-side apply refuses a name that comes twice, so the last one wins, as it would in a pod.
   */
  private static List<EnvVar> environment(List<EnvVar> given, ChildNames names) {
    Map<String, EnvVar> byName = new LinkedHashMap<>();
    byName.put(ADDRESS_VARIABLE, new EnvVar(ADDRESS_VARIABLE, NodeContainer.LOCAL_ADDRESS, null));
    // An application that names an address of its own may be the client of another fleet.
    if (given.stream().noneMatch(variable -> ADDRESS_VARIABLE.equals(variable.getName()))) {
      Stream.of(
              new EnvVar("SHOAL_FALLBACK_ADDRESSES", names.nodesAddress(), null),
              new EnvVar("SHOAL_FALLBACK_TLS_DIR", CLIENT_TLS_PATH, null))
          .forEach(variable -> byName.put(variable.getName(), variable));
    }
    for (EnvVar variable : given) {
      byName.put(
          variable.getName(),
          "".equals(variable.getValue()) ? variable.edit().withValue(null).build() : variable);
    }
    return List.copyOf(byName.values());
  }
}
