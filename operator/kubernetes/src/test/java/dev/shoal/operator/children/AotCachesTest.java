package dev.shoal.operator.children;

import static dev.shoal.operator.ClusterFixtures.cluster;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.PodSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks that a container is told of an AOT cache only if the image holds it. */
class AotCachesTest {
  @TempDir private Path folder;

  @Test
  void anImageWithoutCachesGetsNoFlagForThem() {
    assertThat(commandsOfAFleetPod(folder.resolve("missing")))
        .contains("-jar")
        .noneMatch(word -> word.contains("AOT") || word.contains("Diagnostic"));
  }

  @Test
  void eachProgramGetsItsOwnCacheIfThatExists() throws IOException {
    Files.createFile(folder.resolve("cache-node.aot"));
    assertThat(commandsOfAFleetPod(folder))
        .containsOnlyOnce("-XX:AOTCache=/opt/shoal/aot/cache-node.aot")
        .noneMatch(word -> word.contains("lb-sidecar.aot"));

    Files.createFile(folder.resolve("lb-sidecar.aot"));
    assertThat(commandsOfAFleetPod(folder))
        .containsSubsequence(
            "-XX:AOTCache=/opt/shoal/aot/cache-node.aot",
            "-XX:-AOTAdapterCaching",
            "/opt/shoal/lib/shoal-cache-node.jar",
            "-XX:AOTCache=/opt/shoal/aot/lb-sidecar.aot",
            "-XX:-AOTAdapterCaching",
            "/opt/shoal/lib/shoal-lb-sidecar.jar");
  }

  private static List<String> commandsOfAFleetPod(Path caches) {
    ShoalImage image = new ShoalImage("shoal:1", "Never", List.of(), false, AotCaches.in(caches));
    PodSpec pod =
        FleetStatefulSet.of(cluster("{application: {image: shop, command: [shop]}}"), image, 1)
            .getSpec()
            .getTemplate()
            .getSpec();
    return Stream.concat(pod.getInitContainers().stream(), pod.getContainers().stream())
        .flatMap(container -> container.getCommand().stream())
        .toList();
  }
}
