package dev.shoal.e2e;

import static dev.shoal.e2e.cluster.Namespace.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.shoal.e2e.cluster.ChartInstallation;
import dev.shoal.e2e.cluster.Namespace;
import dev.shoal.e2e.cluster.OnKubernetes;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Releases an application well and badly. The application is BusyBox's web server, whose readiness
 * the test can switch by removing a file.
 */
@Order(3)
class BadReleaseTest {
  @RegisterExtension static final OnKubernetes KUBERNETES = new OnKubernetes();

  private static final String SHOP = "cachecluster/shop";
  private static final String SCRIPT =
      "[ -z $CRASH ] || exit 1; trap exit TERM; touch /www/up; %s httpd -f -p 8080 -h /www & wait"
          .formatted(Namespace.BUSYBOX);

  private Namespace namespace;

  @Test
  @Order(1)
  @Tag("O4")
  void aProbeOfANamedPortPasses() {
    namespace = KUBERNETES.namespace();
    namespace.createFleet(
        "shop",
        """
        {replicas: 2, node: {memory: 256Mi}, warmUpSeconds: 0, planning: {strategy: None},
          podTemplate: {volumes: [{name: www, emptyDir: {}}]},
          application: {image: "%s", imagePullPolicy: IfNotPresent, command: [%s, sh, -c, "%s"],
            securityContext: {runAsUser: 65532}, volumeMounts: [{name: www, mountPath: /www}],
            readinessProbe: {httpGet: {path: /up, port: http}, periodSeconds: 1, timeoutSeconds: 5, failureThreshold: 2}}}\
        """
            .formatted(Namespace.BUSYBOX_IMAGE, Namespace.BUSYBOX, SCRIPT));
    namespace.waitFor(SHOP, "condition=Ready");

    assertThat(namespace.get(SHOP).at("/status/readyReplicas").asInt()).isEqualTo(2);
  }

  @Test
  @Order(2)
  @Tag("O3")
  @Tag("O9")
  void anAutoscalersTaintDrainsOnePodAndIsNoFailure() {
    assumeTrue(ChartInstallation.IS_LOCAL, "it taints the cluster's machine");
    String taint = "ToBeDeletedByClusterAutoscaler:PreferNoSchedule";
    namespace.kubectl("taint", "nodes", "--all", taint);
    try {
      namespace.waitFor("pod/shop-0", "condition=Ready=False");
      eventually(
          "a drain",
          () -> namespace.condition(SHOP, "Reconciling").path("reason").asText(),
          "ReplacingPods"::equals);
      assertThat(namespace.condition(SHOP, "Degraded").path("status").asText()).isEqualTo("False");
      assertThat(namespace.get(SHOP).at("/status/readyReplicas").asInt()).isOne();
    } finally {
      namespace.kubectl("taint", "nodes", "--all", taint + "-");
    }
    namespace.waitFor(SHOP, "condition=Ready");
  }

  @Test
  @Order(3)
  @Tag("O5")
  void aNewImageRestartsTheApplicationAlone() {
    List<String> before = List.of(uidOf("shop-0"), uidOf("shop-1"));
    // The suite has one BusyBox image, so this names the same image by its digest.
    String image = namespace.get("pod/shop-0").at("/status/containerStatuses/0/imageID").asText();

    namespace.patch(SHOP, "spec: {application: {image: '%s'}}".formatted(image));
    namespace.waitFor(SHOP, "condition=Ready");

    assertThat(List.of(uidOf("shop-0"), uidOf("shop-1"))).isEqualTo(before);
    assertThat(namespace.get("pods", "shop-0", "shop-1").get("items"))
        .allSatisfy(pod -> {
          assertThat(pod.at("/spec/containers/0/image").asText()).isEqualTo(image);
          assertThat(pod.at("/status/containerStatuses/0/restartCount").asInt()).isOne();
          assertThat(pod.at("/status/initContainerStatuses/0/restartCount").asInt(-1)).isZero();
        });
  }

  @Test
  @Order(4)
  @Tag("O1")
  void aGoodPodThatFailsItsProbeIsNotReplacedByAReleaseThatCrashes() {
    String good = uidOf("shop-0");
    namespace.patch(SHOP, "spec: {application: {env: [{name: CRASH, value: now}]}}");
    awaitStall("ContainerCrashing");

    inApplication("shop-0", "rm", "/www/up");
    namespace.waitFor("pod/shop-0", "condition=Ready=False");

    await()
        .during(Duration.ofSeconds(8))
        .atMost(Duration.ofMinutes(1))
        .pollInterval(Duration.ofSeconds(1))
        .untilAsserted(() -> {
          assertThat(namespace.condition(SHOP, "Stalled").path("reason").asText())
              .isEqualTo("ContainerCrashing");
          assertThat(namespace.condition(SHOP, "Degraded").path("message").asText())
              .contains("0 of 2", "shop-0");
        });
    assertThat(uidOf("shop-0")).isEqualTo(good);
    inApplication("shop-0", "touch", "/www/up");
    namespace.waitFor("pod/shop-0", "condition=Ready");
    assertThat(uidOf("shop-0")).isEqualTo(good);
  }

  @Test
  @Order(5)
  @Tag("O2")
  void aReleaseThatNeverPassesItsProbeStallsAtTheDeadline() {
    String good = uidOf("shop-0");
    namespace.patch(
        SHOP,
        "spec: {rollout: {progressDeadlineSeconds: 10}, application: {env: null, readinessProbe: {httpGet: {path: /absent}}}}");

    awaitStall("ProgressDeadlineExceeded");

    eventually(
        "the cause",
        () -> namespace.condition(SHOP, "Stalled").path("message").asText(),
        message -> message.contains("Pod shop-1 runs its container application"));
    assertThat(uidOf("shop-0")).isEqualTo(good);
  }

  @Test
  @Order(6)
  @Tag("O7")
  void turningThePoliciesOffRemovesThem() {
    assertThat(namespace.names("networkpolicies")).hasSize(2);

    namespace.patch(SHOP, "spec: {networkPolicy: {enabled: false}}");

    eventually("no policies", () -> namespace.names("networkpolicies"), List::isEmpty);
  }

  private void awaitStall(String reason) {
    eventually(
        reason, () -> namespace.condition(SHOP, "Stalled").path("reason").asText(), reason::equals);
  }

  private void inApplication(String pod, String command, String file) {
    namespace.kubectl(
        "exec", pod, "--container=application", "--", Namespace.BUSYBOX, command, file);
  }

  private String uidOf(String pod) {
    return namespace.get("pod/" + pod).at("/metadata/uid").asText();
  }
}
