package dev.shoal.operator.injection;

import static dev.shoal.operator.injection.TestWebhook.found;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.operator.ClusterFixtures;
import dev.shoal.operator.children.ChildNames;
import dev.shoal.operator.children.EvictableVolumes;
import dev.shoal.operator.children.InjectedSidecar;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SidecarInjectorTest {
  private static final KubernetesSerialization JSON = new KubernetesSerialization();

  private static final FleetLookup WITHOUT_REDIS = found("{}");
  private static final FleetLookup WITH_REDIS = found("{redis: {enabled: true}}");

  private final TestWebhook webhook =
      new TestWebhook(Map.of("shop", WITHOUT_REDIS, "blog", WITH_REDIS));

  @Test
  void theSidecarTakesRedisPortOnlyIfTheFleetAsks() {
    String ownRedis = "{containers: [{name: redis, ports: [{containerPort: 6379}]}]}";

    assertThat(webhook.injected(pod("shop", ownRedis)).toString()).doesNotContain("--redis-port");
    assertThat(webhook.injected(pod("blog", "{containers: [{name: app}]}")).toString())
        .contains("--redis-port=6379");
    assertThat(webhook.review(pod("blog", ownRedis)).at("/status/message").asText())
        .contains("needs port 6379");
  }

  @Test
  void theSidecarGoesFirstAndNothingIsLost() {
    JsonNode pod =
        webhook.injected(
            pod(
                "shop",
                "{initContainers: [{name: migrate}], containers: [{name: app}], laterField: 1}"));

    assertThat(pod.at("/spec/initContainers").valueStream().map(it -> it.get("name").asText()))
        .containsExactly("shoal-sidecar", "migrate");
    assertThat(pod.at("/spec/initContainers/0/restartPolicy").asText()).isEqualTo("Always");
    assertThat(pod.at("/spec/volumes").findValuesAsText("secretName"))
        .containsExactly("shop-client-tls");
    assertThat(pod.at("/spec/imagePullSecrets/0/name").asText()).isEqualTo("chart-secret");
    assertThat(pod.at("/spec/laterField").asInt()).isOne();
    assertThat(webhook.review(pod).has("patch")).as("a second review adds nothing").isFalse();
  }

  @Test
  void theSidecarIsToldItsZone() {
    JsonNode sidecar =
        webhook.injected(pod("shop", "{containers: [{name: app}]}")).at("/spec/initContainers/0");

    assertThat(sidecar.get("args")).map(JsonNode::asText).contains("--zone=$(SHOAL_ZONE)");
    assertThat(sidecar.get("env"))
        .filteredOn(variable -> variable.get("name").asText().equals("SHOAL_ZONE"))
        .map(variable -> variable.at("/valueFrom/fieldRef/fieldPath").asText())
        .containsExactly("metadata.labels['topology.kubernetes.io/zone']");
  }

  @Test
  void aGuaranteedPodStaysSoAndNoOtherGetsACpuLimit() {
    String resources = "/spec/initContainers/0/resources";
    JsonNode guaranteed =
        webhook
            .injected(
                pod(
                    "shop",
                    "{containers: [{name: app, resources: {limits: {cpu: 1, memory: 1Gi}, requests: {cpu: 1000m}}}]}"))
            .at(resources);

    assertThat(guaranteed.get("limits")).hasSize(2).isEqualTo(guaranteed.get("requests"));
    assertThat(
            webhook
                .injected(pod("shop", "{containers: [{name: app}]}"))
                .at(resources + "/limits")
                .has("cpu"))
        .isFalse();
  }

  @Test
  void aFleetThatIsNotThereYetIsAWarning() {
    JsonNode response = webhook.review(pod("later", "{containers: [{name: app}]}"));

    assertThat(response.get("allowed").asBoolean()).isTrue();
    assertThat(response.at("/warnings/0").asText())
        .contains("CacheCluster later is not in this namespace");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          shop | {containers: [{name: app, ports: [{containerPort: 11211}]}]} | needs port 11211
          shop | {hostNetwork: true, containers: [{name: app}]}               | with hostNetwork
          A_b  | {containers: [{name: app}]}                                  | cannot be a CacheCluster
          """)
  void aPodThatCannotHaveOneIsToldWhy(String fleet, String spec, String why) {
    JsonNode response = webhook.review(pod(fleet, spec));

    assertThat(response.get("allowed").asBoolean()).isFalse();
    assertThat(response.at("/status/message").asText()).contains(why, "remove the label");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "{", "[]", "{\"request\": {\"object\": 1}}"})
  void whatIsNoReviewIsRefused(String text) {
    assertThatThrownBy(() -> webhook.injector().answer(text))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  @Tag("O11")
  void theSidecarsVolumeDoesNotKeepAMachineFromBeingRemoved() {
    String annotation = "/metadata/annotations/" + EvictableVolumes.ANNOTATION.replace("/", "~1");

    assertThat(webhook.injected(pod("shop", "{containers: [{name: app}]}")).at(annotation).asText())
        .isEqualTo("shoal-scratch");
    assertThat(
            webhook.injected(annotated(EvictableVolumes.ANNOTATION, "own")).at(annotation).asText())
        .isEqualTo("own,shoal-scratch");
  }

  @Test
  @Tag("O12")
  void aPodCanSetItsSidecarsCpu() {
    assertThat(
            webhook
                .injected(annotated(InjectedSidecar.CPU_ANNOTATION, "300m"))
                .at("/spec/initContainers/0/resources/requests/cpu")
                .asText())
        .isEqualTo("300m");
    assertThat(
            webhook
                .review(annotated(InjectedSidecar.CPU_ANNOTATION, "lots"))
                .at("/status/message")
                .asText())
        .contains("such as 250m or 1");
  }

  @Test
  @Tag("O10")
  void theApiServerIsAskedOnlyAboutAFleetThatTheWatchLacks() {
    List<String> asked = new ArrayList<>();
    FleetFinder finder =
        new FleetFinder(
            fleet ->
                Optional.of(ClusterFixtures.cluster("{}"))
                    .filter(_ -> fleet.cluster().equals("shop")),
            fleet -> {
              asked.add(fleet.cluster());
              return Optional.of(ClusterFixtures.cluster("{redis: {enabled: true}}"));
            });

    assertThat(finder.lookUp(new ChildNames("shop", "web"))).isEqualTo(WITHOUT_REDIS);
    assertThat(finder.lookUp(new ChildNames("new", "web"))).isEqualTo(WITH_REDIS);
    assertThat(asked).containsExactly("new");
  }

  private static JsonNode annotated(String key, String value) {
    JsonNode pod = pod("shop", "{containers: [{name: app}]}");
    pod.withObject("/metadata/annotations").put(key, value);
    return pod;
  }

  private static JsonNode pod(String fleet, String spec) {
    return JSON.unmarshal(
        "metadata: {labels: {cache.shoal.dev/inject: %s}}\nspec: %s".formatted(fleet, spec),
        JsonNode.class);
  }
}
