package dev.shoal.e2e.cluster;

import static dev.shoal.e2e.cluster.Namespace.eventually;

import java.io.IOException;

/** A cluster with the chart installed. One serves the whole suite. */
public final class ChartInstallation implements AutoCloseable {
  public static final String IMAGE = System.getProperty("e2e.image", "");

  public static final boolean IS_LOCAL = "local".equals(System.getProperty("e2e.cluster"));

  private static final String RELEASE = "shoal-e2e";

  private final KubernetesCluster cluster;
  private final Namespace home;

  ChartInstallation() {
    try {
      cluster = KubernetesCluster.start(System.getProperty("e2e.cluster", ""));
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException("The cluster did not start", e);
    }
    home = namespace("operator");
  }

  /** Where the operator runs. */
  public Namespace home() {
    return home;
  }

  /**
   * Installs the chart, or upgrades it. It runs one operator replica, to save a small machine's
   * CPU.
   */
  public void install(String... flags) {
    helm("upgrade", "--install", RELEASE, "charts/shoal", "--set=replicas=1,image.name=" + IMAGE)
        .with(flags)
        .run();
    // Helm does not wait for the old pod to go, and that pod stays the leader until it does.
    eventually(
        "one operator",
        () -> home.names("pods", "--field-selector=status.phase=Running"),
        pods -> pods.size() == 1);
  }

  /**
   * Upgrades the chart. The suite has only one image, so this changes the pull policy, which
   * restarts every pod as a new image would.
   */
  public void upgrade() {
    install("--set=image.pullPolicy=" + (IMAGE.startsWith("localhost/") ? "Never" : "Always"));
  }

  /** The chart's objects, for the release that the docs install. */
  public String render(String values) {
    return cluster
        .tool("helm")
        .with("template", "shoal", "charts/shoal", "--namespace=shoal-system", values)
        .run();
  }

  public String serviceAccount() {
    return "system:serviceaccount:%s:%s-operator".formatted(home.name(), RELEASE);
  }

  /**
   * Restarts the kubelet with the static CPU manager policy, and waits for it. It works only on the
   * local cluster.
   */
  public void useStaticCpuPolicy() throws IOException {
    ((LocalCluster) cluster).useCpuPolicy("static");
  }

  public Namespace namespaceNamed(String name) {
    return Namespace.create(cluster.tool("kubectl"), name);
  }

  public String operatorLog() {
    return home.kubectl("logs", "deployment/" + RELEASE + "-operator");
  }

  public void uninstall() {
    helm("uninstall", RELEASE, "--ignore-not-found").run();
  }

  Namespace namespace(String purpose) {
    return namespaceNamed(RELEASE + "-" + purpose);
  }

  private ExternalCommand helm(String... words) {
    return cluster
        .tool("helm")
        .with(words)
        .with("--namespace=" + home.name(), "--wait", "--timeout=5m");
  }

  @Override
  public void close() throws IOException {
    try (cluster) {
      uninstall();
      home.close();
    }
  }
}
