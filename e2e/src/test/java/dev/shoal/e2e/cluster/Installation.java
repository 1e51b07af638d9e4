package dev.shoal.e2e.cluster;

import java.io.IOException;

/** A cluster with the chart installed. One serves the whole suite. */
public final class Installation implements AutoCloseable {
  public static final String IMAGE = System.getProperty("e2e.image", "");

  private static final String RELEASE = "shoal-e2e";

  private final Cluster cluster;
  private final Namespace home;

  Installation() {
    try {
      cluster = Cluster.start(System.getProperty("e2e.cluster", ""));
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException("The cluster did not start", e);
    }
    home = namespace("operator");
  }

  /** Where the operator runs. */
  Namespace home() {
    return home;
  }

  /** Installs the chart, or upgrades it. */
  public void install(String... flags) {
    helm("upgrade", "--install", RELEASE, "charts/shoal", "--set=image.name=" + IMAGE)
        .with(flags)
        .run();
  }

  public String operatorLog() {
    return home.kubectl("logs", "deployment/" + RELEASE + "-operator");
  }

  public void uninstall() {
    helm("uninstall", RELEASE, "--ignore-not-found").run();
  }

  Namespace namespace(String purpose) {
    return Namespace.create(cluster.tool("kubectl"), RELEASE + "-" + purpose);
  }

  private Command helm(String... words) {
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
