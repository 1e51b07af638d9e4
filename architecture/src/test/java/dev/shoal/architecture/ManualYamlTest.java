package dev.shoal.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.architecture.Manual.Snippet;
import dev.shoal.crds.manifest.InvalidManifestException;
import dev.shoal.crds.manifest.ManifestReader;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.YAMLException;

/**
 * Validates the manual's CacheClusters against the CRD, as strictly as {@code kubectl apply} does.
 * A block that begins with {@code spec:} is a part of one. Any other block only has to be YAML.
 */
class ManualYamlTest {
  private static final String HEADER =
      """
      apiVersion: cache.shoal.dev/v1alpha1
      kind: CacheCluster
      metadata: {name: example}
      """;

  @Test
  void everyExampleIsValid() {
    List<Snippet> examples = Manual.blocks("yaml");
    assertThat(examples).isNotEmpty();
    assertThat(problemsIn(examples)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "spec: {attach: {memmory: 1Gi}}",
        HEADER + "spec: {replicas: -1}",
        "env: [unclosed"
      })
  void aMistakeIsReported(String yaml) {
    assertThat(problemsIn(List.of(new Snippet("page.md:7", "yaml", yaml)))).hasSize(1);
  }

  private static List<String> problemsIn(List<Snippet> examples) {
    List<String> problems = new ArrayList<>();
    for (Snippet example : examples) {
      String yaml = example.text().startsWith("spec:") ? HEADER + example.text() : example.text();
      try {
        if (yaml.contains("apiVersion: cache.shoal.dev") || yaml.contains("kind: CacheCluster")) {
          ManifestReader.parse(yaml);
        } else {
          new Yaml().load(yaml);
        }
      } catch (InvalidManifestException | YAMLException e) {
        problems.add(example.problem(e.toString()));
      }
    }
    return problems;
  }
}
