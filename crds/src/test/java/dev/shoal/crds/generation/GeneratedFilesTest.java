package dev.shoal.crds.generation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.plan.CachePlan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** With {@code -Dgenerate}, which {@code make generate} passes, it rewrites the files first. */
class GeneratedFilesTest {
  private static final ObjectNode CLUSTER = CrdGenerator.of(CacheCluster.class);
  private static final ObjectNode PLAN = CrdGenerator.of(CachePlan.class);

  @Test
  void theChartHoldsTheCurrentDefinitions() throws IOException {
    assertCurrent("charts/shoal/definitions/cacheclusters.yaml", CrdGenerator.yaml(CLUSTER));
    assertCurrent("charts/shoal/definitions/cacheplans.yaml", CrdGenerator.yaml(PLAN));
  }

  @Test
  void theReferenceDescribesTheCurrentDefinitions() throws IOException {
    assertCurrent("docs/reference.md", ReferenceGenerator.of(CLUSTER, PLAN));
  }

  @Test
  @Tag("K16")
  void aDefinitionFitsInTheAnnotationOfAClientSideApply() {
    assertThat(List.of(CLUSTER, PLAN))
        .allSatisfy(crd -> assertThat(crd.toString()).hasSizeLessThan(256 * 1024));
  }

  private static void assertCurrent(String name, String text) throws IOException {
    Path file = Path.of("..", name);
    if (Boolean.getBoolean("generate")) {
      Files.writeString(file, text);
    }
    assertThat(file).as("%s, which `make generate` rewrites", name).content(UTF_8).isEqualTo(text);
  }
}
