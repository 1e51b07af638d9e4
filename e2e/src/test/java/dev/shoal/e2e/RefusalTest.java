package dev.shoal.e2e;

import static dev.shoal.e2e.cluster.Namespace.manifest;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.e2e.cluster.ExternalCommand;
import dev.shoal.e2e.cluster.Namespace;
import dev.shoal.e2e.cluster.OnKubernetes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks what happens to invalid resources. */
@Order(1)
class RefusalTest {
  @RegisterExtension static final OnKubernetes KUBERNETES = new OnKubernetes();

  @ParameterizedTest
  @Tag("K13")
  @Tag("K17")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          shop | {node: {memory: 512m}}          | spec.node.memory  | you probably mean Mi, as in 512Mi
          shop | {node: {memory: 64Mi}}          | spec.node.memory  | must be from 192Mi to 1Ti
          shop | {node: {pinning: Required}}     | spec.node         | set spec.node.cores, or use pinning: Preferred
          shop | {replicas: -1}                  | spec.replicas     | should be greater than or equal to 0
          shop | {replicas: "2"}                 | spec.replicas     | must be of type integer
          shop | {replica: 2}                    | spec.replica      | unknown field
          shop | {consistency: {mode: Weak}}     | spec.consistency.mode | supported values: "Eventual", "Snapshot", "Strong"
          shop | {planning: {window: soon}}      | spec.planning.window  | such as 30s, 5m or 1h30m
          shop | {application: {port: 80}}       | spec.application  | set spec.application.image
          shop | {autoscaling: {minReplicas: 9}} | spec.autoscaling  | minReplicas is above maxReplicas
          a-name-that-is-far-too-long-for-the-pods-of-its-fleet | {} | metadata.name | at most 52 characters
          """)
  void kubectlAndShoalUpRefuseItInTheSameWords(
      String name, String spec, String field, String wayOut, @TempDir Path folder)
      throws IOException {
    Path file = Files.writeString(folder.resolve("cluster.yaml"), manifest(name, spec));

    ExternalCommand.Result kubectl =
        KUBERNETES.namespace().tool().with("apply", "--filename=" + file).attempt("");
    ExternalCommand.Result shoal =
        ExternalCommand.of(
                "bin/shoal",
                "up",
                "-f",
                file.toString(),
                "--state",
                folder.resolve("state").toString())
            .attempt("");

    assertThat(List.of(kubectl, shoal))
        .allSatisfy(result -> {
          assertThat(result.exitCode()).isNotZero();
          assertThat(result.err()).contains(field, wayOut);
        });
  }

  /**
   * {@code shoal up} wants one upstream for each replica, so its error shows how many replicas it
   * read.
   */
  @Test
  void aManifestAsPeopleSaveItMeansTheSameToKubectlAndShoalUp(@TempDir Path folder)
      throws IOException {
    String text =
        "\uFEFF# café\napiVersion: v1\nkind: ConfigMap\nmetadata: {name: other}\n---\n"
            + manifest("saved", "{replicas: 5, node: {memory: \"536870912\"}}")
            + "---\n";
    Path file = Files.writeString(folder.resolve("cluster.yaml"), text.replace("\n", "\r\n"));

    String applied =
        KUBERNETES
            .namespace()
            .kubectl("apply", "--dry-run=server", "--output=yaml", "--filename=" + file);
    ExternalCommand.Result shoal =
        ExternalCommand.of("bin/shoal", "up", "--filename=" + file, "--state=" + folder)
            .with("--upstream=127.0.0.1:1")
            .attempt("");

    assertThat(applied).contains("replicas: 5", "name: other");
    assertThat(shoal.err()).contains("spec.replicas is 5");
  }

  @Test
  void everyExampleIsAccepted() {
    assertThat(KUBERNETES.namespace().kubectl("apply", "--dry-run=server", "--filename=examples"))
        .contains(
            "auction created",
            "auction-cache created",
            "cache created",
            "elastic created",
            "shop created");
  }

  @Test
  void someoneElsesServiceIsLeftAlone() {
    Namespace namespace = KUBERNETES.namespace();
    namespace.kubectl("create", "service", "clusterip", "taken", "--tcp=80");

    namespace.apply(manifest("taken", "{replicas: 0}"));
    namespace.waitFor("cachecluster/taken", "condition=Stalled");
    assertThat(namespace.condition("cachecluster/taken", "Stalled").path("message").asText())
        .contains("Service taken exists");
    assertThat(namespace.get("service/taken").at("/spec/ports/0/port").asInt()).isEqualTo(80);

    namespace.kubectl("delete", "service", "taken");
    namespace.waitFor("cachecluster/taken", "condition=Ready");
  }

  @Test
  void whatOnlyAPodWouldBeRefusedForStallsTheFleet() {
    Namespace namespace = KUBERNETES.namespace();

    namespace.apply(
        manifest(
            "greedy",
            "{replicas: 0, application: {image: shop, resources: {requests: {cpu: 2}, limits: {cpu: 1}}}}"));
    namespace.waitFor("cachecluster/greedy", "condition=Stalled");

    assertThat(namespace.condition("cachecluster/greedy", "Stalled").path("message").asText())
        .contains("must be less than or equal to cpu limit");
  }

  @Test
  void aVolumeWithATakenNameStallsTheFleet() {
    Namespace namespace = KUBERNETES.namespace();
    namespace.createFleet(
        "twice", "{replicas: 0, podTemplate: {volumes: [{name: shoal-tls, emptyDir: {}}]}}");

    namespace.waitFor("cachecluster/twice", "condition=Stalled");

    assertThat(namespace.condition("cachecluster/twice", "Stalled").path("message").asText())
        .contains("duplicate", "shoal-tls");
  }

  @Test
  @Tag("K11")
  void aSpecThatCannotBeReadStopsNoOther() {
    Namespace namespace = KUBERNETES.namespace();

    namespace.apply(
        manifest(
            "huge", "{application: {image: shop, livenessProbe: {periodSeconds: 99999999999}}}"));
    namespace.apply(manifest("sound", "{replicas: 0}"));

    namespace.waitFor("cachecluster/sound", "condition=Ready");
    namespace.waitFor("cachecluster/huge", "condition=Stalled");
  }
}
