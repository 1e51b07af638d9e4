package dev.shoal.e2e;

import static dev.shoal.e2e.cluster.Namespace.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.e2e.cluster.ChartInstallation;
import dev.shoal.e2e.cluster.ExternalCommand;
import dev.shoal.e2e.cluster.Namespace;
import dev.shoal.e2e.cluster.OnKubernetes;
import dev.shoal.e2e.probe.TlsHandshakeProbe;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks that a stock memcached client behind an injected sidecar keeps working while its fleet is
 * changed.
 */
@Order(4)
class InjectedClientTest {
  @RegisterExtension static final OnKubernetes KUBERNETES = new OnKubernetes();

  private static final String CACHE = "cachecluster/cache";

  private Namespace namespace;
  private WorkloadPod workload;

  @Test
  @Order(1)
  void aLabelledPodGetsASidecarAndUsesTheCache() {
    namespace = KUBERNETES.namespace();
    namespace.createFleet(
        "cache",
        "{replicas: 2, node: {memory: 256Mi}, warmUpSeconds: 3, redis: {enabled: true}, tls: {overlapSeconds: %d}, %s}"
            .formatted(ChartInstallation.IS_LOCAL ? 20 : 150, NetworkPolicyChecker.NARROW_SPEC));
    namespace.waitFor(CACHE, "condition=Ready");

    workload = WorkloadPod.start(namespace, "cache", 5000, 100, 4, 500);

    assertThat(WorkloadPod.hitPercent(workload.assertSoundAfter(3)).getMax()).isGreaterThan(95);
    assertThat(namespace.get("pod/workload").at("/spec/initContainers/0/restartPolicy").asText())
        .isEqualTo("Always");
    assertThat(new NetworkPolicyChecker(namespace).assertAllowed("cache-0", "cache"))
        .contains("7400 workload", "7400 fleet", "7400 operator");
    assertRedisIsServedIn("cache-0");
  }

  private void assertRedisIsServedIn(String pod) {
    String commands =
        Stream.of("SET colour teal", "GET colour", "QUIT")
            .map(InjectedClientTest::resp)
            .collect(joining());
    // The pipe stays open for a moment, because nc may exit as soon as its input ends.
    String script = "(printf '%s'; sleep 2) | nc 127.0.0.1 6379; true".formatted(commands);
    eventually(
        "a hit over the Redis protocol",
        () -> namespace.peek(pod, "sh", "-c", script),
        replies -> replies.contains("teal"));
  }

  /** Encodes a command as an array of bulk strings, with the escapes that printf takes. */
  private static String resp(String command) {
    List<String> words = List.of(command.split(" "));
    return words.stream()
        .map(word -> "$%d\\r\\n%s\\r\\n".formatted(word.length(), word))
        .collect(joining("", "*" + words.size() + "\\r\\n", ""));
  }

  @Test
  @Order(2)
  @Tag("K19")
  void theUsersAuthorityTakesOverWithNoFailedRequest(@TempDir Path folder) throws IOException {
    Path certificate = folder.resolve("tls.crt");
    Path key = folder.resolve("tls.key");
    ExternalCommand.of(
            "openssl",
            "req",
            "-x509",
            "-nodes",
            "-days",
            "400",
            "-newkey",
            "rsa:2048",
            "-subj",
            "/CN=Example",
            "-addext",
            "basicConstraints=critical,CA:TRUE",
            "-keyout",
            key.toString(),
            "-out",
            certificate.toString())
        .run();
    namespace.patch(CACHE, "spec: {tls: {authoritySecret: company}}");
    namespace.waitFor(CACHE, "condition=Stalled");
    assertThat(namespace.condition(CACHE, "Stalled").path("message").asText())
        .contains("Secret company does not exist");
    List<JsonNode> pods = fleetPods();

    namespace.kubectl(
        "create", "secret", "tls", "company", "--cert=" + certificate, "--key=" + key);

    eventually(
        "the old authority to go",
        () -> namespace.get("secret/cache-client-tls").at("/data/ca.crt").asText(),
        Base64.getEncoder().encodeToString(Files.readAllBytes(certificate))::equals);
    workload.assertSoundAfter(1);
    assertThat(fleetPods()).isEqualTo(pods);
  }

  @Test
  @Order(3)
  @Tag("O14")
  void theEndpointServesItsOwnCertificateAlone() {
    namespace.createFleet("other", "{replicas: 0, tls: {authoritySecret: company}}");
    namespace.waitFor("cachecluster/other", "condition=Ready");
    JsonNode status = namespace.get(CACHE).get("status");
    String own = status.get("clientSecret").asText();

    // Where policies are enforced, only a listed client gets as far as the TLS handshake.
    JavaPod probe =
        new JavaPod("knock", NetworkPolicyChecker.CLIENT_LABELS, List.of(own, "other-client-tls"));
    probe.runProbe(
        namespace,
        TlsHandshakeProbe.class,
        status.get("endpoint").asText(),
        "/" + own,
        "/other-client-tls");

    assertThat(probe.output(namespace).lines())
        .containsExactly(
            "own certificate: served",
            "no certificate: refused",
            "another fleet's: refused",
            "plain text: refused");
    NetworkPolicyChecker policies = new NetworkPolicyChecker(namespace);
    assertThat(policies.wouldAllow("cache", 7400, "knock")).isTrue();
    namespace.kubectl("label", "pod", "knock", "--overwrite", "a=stranger");
    assertThat(policies.wouldAllow("cache", 7400, "knock")).isFalse();
  }

  /**
   * The sidecar has not restarted since the certificate authority changed, so this also checks that
   * it can open TLS connections to the new pods with reloaded certificates.
   */
  @Test
  @Order(4)
  @Tag("K6")
  @Tag("K16")
  void anUpgradeWaitsOutAPauseAndThenLosesNothing() {
    List<JsonNode> pods = fleetPods();
    namespace.patch(CACHE, "spec: {paused: true}");
    KUBERNETES.installation().upgrade();
    namespace.patch(CACHE, "spec: {replicas: 3}");
    namespace.waitFor(CACHE, "condition=Ready");
    assertThat(namespace.condition(CACHE, "Reconciling").path("reason").asText())
        .isEqualTo("Paused");
    assertThat(fleetPods()).isEqualTo(pods);
    List<JsonNode> before = workload.assertSoundAfter(1);

    namespace.patch(CACHE, "spec: {paused: false, replicas: 2}");
    namespace.waitFor(CACHE, "condition=Ready");

    DoubleSummaryStatistics during = workload.hitPercentSince(before);
    double usual = WorkloadPod.hitPercent(before).getAverage();
    WorkloadPod.printHitPercent("the upgrade", usual, during);
    assertThat(during.getMin()).isGreaterThanOrEqualTo(usual - 5);
    assertThat(fleetPods()).hasSize(2).doesNotContainAnyElementsOf(pods);
  }

  @Test
  @Order(5)
  void anEvictedPodHandsOverAndTheBudgetHoldsTheOther() {
    namespace.waitFor("pdb/cache", "jsonpath={.status.disruptionsAllowed}=1");
    JsonNode evicted = namespace.get("pod/cache-0").at("/metadata/uid");
    List<JsonNode> before = workload.assertSoundAfter(1);

    assertThat(namespace.evict("cache-0", false).exitCode()).isZero();
    assertThat(namespace.evict("cache-1", true).err()).contains("disruption budget");

    eventually("a new pod", this::fleetPods, pods -> !pods.contains(evicted));
    assertThat(workload.hitPercentSince(before).getAverage()).isGreaterThan(95);
    workload.stop();
  }

  private List<JsonNode> fleetPods() {
    return namespace
        .get("pods", "--selector=app.kubernetes.io/component=fleet")
        .get("items")
        .valueStream()
        .map(pod -> pod.at("/metadata/uid"))
        .toList();
  }
}
