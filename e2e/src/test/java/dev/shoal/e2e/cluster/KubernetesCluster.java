package dev.shoal.e2e.cluster;

import java.io.IOException;
import java.nio.file.Path;

/** A running Kubernetes whose machines can get Shoal's image. */
interface KubernetesCluster extends AutoCloseable {
  Path IMAGE_TARBALL = Path.of("packaging/target/shoal-image.tar");

  /** The command for kubectl or helm, set to reach this cluster. */
  ExternalCommand tool(String name);

  @Override
  default void close() throws IOException {}

  static KubernetesCluster start(String kind) throws IOException, InterruptedException {
    return switch (kind) {
      case "local" -> LocalCluster.start();
      case "k3s" -> K3sCluster.start();
      case "kubeconfig" -> ExternalCommand::of;
      default -> throw new IllegalArgumentException("Run this suite with `make e2e`");
    };
  }
}
