package dev.shoal.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.testcontainers.k3s.K3sContainer;
import org.testcontainers.utility.DockerImageName;
import org.testcontainers.utility.MountableFile;

/** k3s in a Docker container. */
record K3sCluster(K3sContainer k3s, TemporaryFolder state) implements KubernetesCluster {
  private static final DockerImageName K3S = DockerImageName.parse("rancher/k3s:v1.33.1-k3s1");
  private static final String TARBALL = "/shoal-image.tar";

  static K3sCluster start() throws IOException, InterruptedException {
    K3sContainer k3s =
        new K3sContainer(K3S)
            .withCopyFileToContainer(MountableFile.forHostPath(IMAGE_TARBALL), TARBALL);
    k3s.start();
    var imported =
        k3s.execInContainer(
            "ctr",
            "--address=/run/k3s/containerd/containerd.sock",
            "--namespace=k8s.io",
            "images",
            "import",
            TARBALL);
    assertThat(imported.getExitCode())
        .as("the image's import, which said: %s", imported.getStderr())
        .isZero();
    K3sCluster cluster = new K3sCluster(k3s, TemporaryFolder.create());
    Files.writeString(cluster.kubeconfig(), k3s.getKubeConfigYaml());
    return cluster;
  }

  @Override
  public ExternalCommand tool(String name) {
    return ExternalCommand.of(name, "--kubeconfig=" + kubeconfig());
  }

  @Override
  public void close() throws IOException {
    k3s.stop();
    state.close();
  }

  private Path kubeconfig() {
    return state.path().resolve("kubeconfig");
  }
}
