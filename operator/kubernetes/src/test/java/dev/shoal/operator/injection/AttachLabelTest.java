package dev.shoal.operator.injection;

import static dev.shoal.operator.injection.TestWebhook.found;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.manifest.ManifestReader;
import dev.shoal.operator.ClusterFixtures;
import dev.shoal.operator.children.CertificateSubjects;
import dev.shoal.operator.children.InjectedSidecar;
import dev.shoal.runtime.tls.CertificateRole;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the webhook does with a pod that has the attach label. */
class AttachLabelTest {
  private static final KubernetesSerialization JSON = new KubernetesSerialization();
  private static final String PLAIN = "{containers: [{name: app}]}";
  private static final String NODE = "/spec/initContainers/0";

  private static final TestWebhook WEBHOOK =
      new TestWebhook(
          Map.of(
              "plain", found("{}"),
              "shop",
                  found(
                      "{attach: {memory: 1Gi, port: 8080, capacityItems: 9, cpu: 250m, jitWarmUpSeconds: 0}, redis: {enabled: true}}"),
              "bank", found("{consistency: {mode: Snapshot}}"),
              "odd", new FleetLookup.Unreadable()));

  @Test
  void theLabelAloneGivesACacheAndNoHttp() {
    JsonNode node = WEBHOOK.injected(pod("plain", PLAIN)).at(NODE);

    assertThat(node.get("args"))
        .map(JsonNode::asText)
        .contains("--node=plain-nodes.web.svc:7400", "--memory=268435456", "--drain-timeout=20")
        .noneMatch(flag -> flag.matches("--(application|http-port|redis-port)=.*"));
    assertThat(node.at("/resources/limits").toString()).isEqualTo("{\"memory\":\"512Mi\"}");
    assertThat(node.get("restartPolicy").asText()).isEqualTo("Always");
    assertThat(node.has("readinessProbe")).isFalse();
    assertThat(node.findValuesAsText("path")).containsOnly("/healthz");
  }

  @Test
  void theSpecSetsTheNodeUp() {
    JsonNode node = WEBHOOK.injected(pod("shop", PLAIN)).at(NODE);

    assertThat(node.get("args"))
        .map(JsonNode::asText)
        .contains(
            "--memory=1073741824",
            "--capacity-items=9",
            "--jit-warm-up=0",
            "--application=127.0.0.1:8080",
            "--http-port=7480",
            "--redis-port=6379");
    assertThat(node.at("/resources/limits/memory").asText()).isEqualTo("1280Mi");
    assertThat(node.at("/resources/requests/cpu").asText()).isEqualTo("250m");
    assertThat(node.get("ports").findValuesAsText("name"))
        .hasSize(5)
        .allMatch(name -> name.startsWith("shoal-") && name.length() <= 15);
  }

  @Test
  void eachOwnContainerGainsTheStoreAndLosesNothing() {
    String spec =
        """
        {initContainers: [{name: migrate, laterField: 1%s}],
         containers: [{name: app, ports: [{name: http, containerPort: 8080}], volumeMounts: [{name: own, mountPath: /var/run}%s]}]}\
        """;
    String store = "{name: shoal-store, mountPath: /var/run/shoal, readOnly: true}";
    JsonNode expected =
        pod("shop", spec.formatted(", volumeMounts: [" + store + "]", ", " + store));

    JsonNode pod = WEBHOOK.injected(pod("shop", spec.formatted("", "")));

    assertThat(pod.at("/spec/initContainers")).hasSize(2);
    assertThat(pod.at(NODE + "/name").asText()).isEqualTo("shoal-node");
    assertThat(pod.at("/spec/initContainers/1")).isEqualTo(expected.at("/spec/initContainers/0"));
    assertThat(pod.at("/spec/containers")).isEqualTo(expected.at("/spec/containers"));
    assertThat(pod.at("/spec/volumes").findValuesAsText("medium")).containsExactly("Memory");
    assertThat(WEBHOOK.review(pod).has("patch")).as("a second review adds nothing").isFalse();
  }

  @Test
  void itsOnlySecretHasTheAttachedRoleAndIsValidForServers() {
    List<String> secrets = WEBHOOK.injected(pod("shop", PLAIN)).findValuesAsText("secretName");

    assertThat(secrets).containsExactly("shop-attached-tls");
    assertThat(CertificateSubjects.of(ClusterFixtures.cluster("{}")))
        .hasEntrySatisfying(
            secrets.getFirst(),
            identity -> {
              assertThat(identity.subject().role()).isEqualTo(CertificateRole.ATTACHED);
              assertThat(identity.hosts()).isNotEmpty();
            });
  }

  @Test
  void aGuaranteedPodStaysSoWithoutAnExclusiveCoreForTheNode() {
    JsonNode resources =
        WEBHOOK
            .injected(
                pod(
                    "plain",
                    "{containers: [{name: app, resources: {limits: {cpu: 1, memory: 1Gi}}}]}"))
            .at(NODE + "/resources");

    assertThat(resources.get("limits")).hasSize(2).isEqualTo(resources.get("requests"));
    assertThat(resources.at("/limits/cpu").asText()).isEqualTo("500m");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          plain | {containers: [{name: app, ports: [{containerPort: 7401}]}]} | needs port 7401
          shop  | {containers: [{name: app, ports: [{containerPort: 7481}]}]} | needs port 7481
          shop  | {initContainers: [{name: app, ports: [{containerPort: 6379}]}]} | needs port 6379
          shop  | {hostNetwork: true, containers: [{name: app}]}              | with hostNetwork
          shop  | {volumes: [{name: shoal-store}], containers: [{name: app}]} | volume name shoal-store
          shop  | {containers: [{name: app, volumeMounts: [{name: a, mountPath: /var/run/shoal}]}]} | give container app another path
          bank  | {containers: [{name: app}]}                                 | bank is in Snapshot mode
          later | {containers: [{name: app}]}                                 | create it first
          odd   | {containers: [{name: app}]}                                 | odd could not be read
          A_b   | {containers: [{name: app}]}                                 | cannot be a CacheCluster
          """)
  void aPodThatCannotBeAttachedIsToldWhy(String fleet, String spec, String why) {
    JsonNode response = WEBHOOK.review(pod(fleet, spec));

    assertThat(response.get("allowed").asBoolean()).isFalse();
    assertThat(response.at("/status/message").asText())
        .contains(why)
        .endsWith("remove the label cache.shoal.dev/attach");
  }

  @Test
  void aPodWithBothLabelsIsRefused() {
    JsonNode pod = pod("shop", PLAIN);
    pod.withObject("/metadata/labels").put(InjectedSidecar.LABEL, "shop");

    assertThat(WEBHOOK.review(pod).at("/status/message").asText())
        .contains("remove the label cache.shoal.dev/inject, or remove the label");
  }

  @Test
  void theExamplesServiceReachesItsApplicationThroughTheNode() throws Exception {
    Path file = Path.of("../../examples/attached.yaml");
    CacheCluster cluster = ManifestReader.read(file);
    List<JsonNode> documents =
        Stream.of(Files.readString(file).split("\n---\n", -1))
            .map(text -> JSON.unmarshal(text, JsonNode.class))
            .toList();

    JsonNode pod =
        new TestWebhook(
                Map.of(cluster.getMetadata().getName(), new FleetLookup.Found(cluster.getSpec())))
            .injected(documents.get(1).at("/spec/template"));

    assertThat(pod.at(NODE + "/args"))
        .map(JsonNode::asText)
        .contains(
            "--http-port=" + documents.get(2).at("/spec/ports/0/targetPort"),
            "--application=127.0.0.1:" + pod.at("/spec/containers/0/ports/0/containerPort"));
  }

  private static JsonNode pod(String fleet, String spec) {
    return JSON.unmarshal(
        "metadata: {labels: {cache.shoal.dev/attach: %s}}\nspec: %s".formatted(fleet, spec),
        JsonNode.class);
  }
}
