package dev.shoal.e2e.cluster;

import static dev.shoal.e2e.cluster.Namespace.eventually;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A cluster with the chart installed. One serves the whole suite. */
public final class ChartInstallation implements AutoCloseable {
  public static final String IMAGE = System.getProperty("e2e.image", "");

  public static final boolean IS_LOCAL = "local".equals(System.getProperty("e2e.cluster"));

  private static final String RELEASE = "shoal-e2e";

  private final KubernetesCluster cluster;
  private final Namespace home;
  private @Nullable ExternalCommand installed;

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
    install(Path.of("charts/shoal"), IMAGE, flags);
  }

  /** Installs a chart with an image, and does nothing if that is what was installed last. */
  public void install(Path chart, String image, String... flags) {
    ExternalCommand command =
        helm("upgrade", "--install", RELEASE, chart.toString())
            .with("--set=replicas=1,image.name=" + image)
            .with(flags);
    if (command.equals(installed)) {
      return;
    }
    installed = null;
    command.run();
    installed = command;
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

  public void stopOperator() {
    home.kubectl("scale", "deployment/" + RELEASE + "-operator", "--replicas=0");
    eventually("no operator", () -> home.names("pods"), List::isEmpty);
  }

  public void startOperator() {
    home.kubectl("scale", "deployment/" + RELEASE + "-operator", "--replicas=1");
    home.kubectl("rollout", "status", "deployment/" + RELEASE + "-operator", "--timeout=4m");
  }

  public void uninstall() {
    installed = null;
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
