package dev.shoal.operator.children;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.ProbeBuilder;

/**
 * Builds probes that are lenient enough for a JVM that starts slowly, or pauses, on a busy machine.
 */
final class ContainerProbes {
  private static final int TIMEOUT_SECONDS = 5;

  private ContainerProbes() {}

  static Container addTo(ContainerBuilder container, int adminPort) {
    return container
        .withStartupProbe(
            get("/healthz", adminPort).withPeriodSeconds(1).withFailureThreshold(300).build())
        .withLivenessProbe(
            get("/healthz", adminPort).withPeriodSeconds(10).withFailureThreshold(6).build())
        .withReadinessProbe(forReadiness(get("/readyz", adminPort)))
        .build();
  }

  static Probe accepting(int port) {
    return forReadiness(
        new ProbeBuilder()
            .withNewTcpSocket()
            .withNewPort(port)
            .endTcpSocket()
            .withTimeoutSeconds(TIMEOUT_SECONDS));
  }

  /**
   * Asks every second, so that a new pod waits little for its next probe. A container must then
   * fail for three seconds before its pod leaves the Services.
   */
  private static Probe forReadiness(ProbeBuilder probe) {
    return probe.withPeriodSeconds(1).withFailureThreshold(4).build();
  }

  private static ProbeBuilder get(String path, int port) {
    return new ProbeBuilder()
        .withNewHttpGet()
        .withPath(path)
        .withNewPort(port)
        .endHttpGet()
        .withTimeoutSeconds(TIMEOUT_SECONDS);
  }
}
