package dev.shoal.e2e;

import static dev.shoal.e2e.cluster.Namespace.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.e2e.cluster.ChartInstallation;
import dev.shoal.e2e.cluster.Namespace;
import dev.shoal.e2e.cluster.OnKubernetes;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Upgrades a running fleet from the latest release's chart and image to this build's. It has to
 * build that release, so only {@code bench/chart-upgrade} runs it.
 */
@EnabledIfSystemProperty(named = "e2e.releasedChart", matches = ".+")
class ReleaseUpgradeTest {
  private static final String RELEASED_IMAGE = "localhost/shoal:released";
  private static final String CACHE = "cachecluster/cache";

  @RegisterExtension
  static final OnKubernetes KUBERNETES =
      new OnKubernetes(installation ->
          installation.install(Path.of(System.getProperty("e2e.releasedChart")), RELEASED_IMAGE));

  private Namespace namespace;
  private WorkloadPod workload;

  @Test
  @Order(1)
  void theReleaseServesAClientThroughItsSidecar() {
    namespace = KUBERNETES.namespace();
    namespace.createFleet("cache", "{node: {memory: 256Mi}, warmUpSeconds: 3}");
    namespace.waitFor(CACHE, "condition=Ready");

    workload = WorkloadPod.start(namespace, "cache", 5000, 100, 4, 500);

    assertThat(WorkloadPod.hitPercent(workload.assertSoundAfter(3)).getMax()).isGreaterThan(95);
    assertThat(images()).hasSize(4).containsOnly(RELEASED_IMAGE);
    assertThat(namespace.get("pod/workload").at("/spec/initContainers/0/image").asText())
        .isEqualTo(RELEASED_IMAGE);
  }

  @Test
  @Order(2)
  void theUpgradeReplacesEveryPodAndLosesNothing() {
    List<JsonNode> before = workload.assertSoundAfter(1);

    KUBERNETES.installation().install();
    for (int replaced = 1; replaced <= 4; replaced++) {
      int wanted = replaced;
      eventually(
          wanted + " new pods",
          this::images,
          images -> images.stream().filter(ChartInstallation.IMAGE::equals).count() >= wanted);
    }
    namespace.waitFor(CACHE, "condition=Ready");

    DoubleSummaryStatistics during = workload.hitPercentSince(before);
    double usual = WorkloadPod.hitPercent(before).getAverage();
    WorkloadPod.printHitPercent("the upgrade", usual, during);
    assertThat(during.getAverage()).isGreaterThanOrEqualTo(usual - 5);
    assertThat(images()).hasSize(4).containsOnly(ChartInstallation.IMAGE);
  }

  @Test
  @Order(3)
  void theUpgradedFleetTakesAnAttachedPod() {
    namespace.apply(SiteManifests.deployment("site", 1));

    namespace.waitFor(CACHE, "jsonpath={.status.attached.serving}=1");

    workload.assertSoundAfter(2);
  }

  /** The images of the fleet pods and the analyzer. */
  private List<String> images() {
    return namespace
        .get("pods", "--selector=cache.shoal.dev/cluster=cache")
        .get("items")
        .valueStream()
        .map(pod -> pod.at("/spec/containers/0/image").asText())
        .toList();
  }
}
