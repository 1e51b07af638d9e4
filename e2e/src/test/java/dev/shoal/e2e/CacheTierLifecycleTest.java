package dev.shoal.e2e;

import static dev.shoal.e2e.cluster.Namespace.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.e2e.cluster.Namespace;
import dev.shoal.e2e.cluster.OnKubernetes;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Takes a fleet with an empty spec through its life cycle. */
@Order(3)
class CacheTierLifecycleTest {
  @RegisterExtension static final OnKubernetes KUBERNETES = new OnKubernetes();

  private static final String CACHE = "cachecluster/cache";

  private Namespace namespace;

  @Test
  @Order(1)
  void anEmptySpecServesTheJavaClientAtItsEndpoint() {
    namespace = KUBERNETES.namespace();
    namespace.kubectl("apply", "--filename=examples/cache-tier.yaml");
    namespace.waitFor(CACHE, "condition=Ready");

    AuctionPod.start(
        namespace,
        new JavaPod(
            "site", Map.of(), List.of(namespace.get(CACHE).at("/status/clientSecret").asText())),
        "serve",
        "--listen=0.0.0.0",
        "--cache=" + namespace.get(CACHE).at("/status/endpoint").asText());
    eventually(
        "the site to listen", () -> namespace.kubectl("logs", "site"), log -> log.contains("8080"));
    AuctionPod visitors =
        AuctionPod.traffic(
            namespace,
            "http://" + namespace.get("pod/site").at("/status/podIP").asText() + ":8080",
            "categories");

    eventually(
        "hits",
        () -> namespace.get(CACHE).at("/status/reads/missPercent").asInt(100),
        missPercent -> missPercent < 50);
    visitors.assertNoRequestFailed();
    namespace.kubectl("delete", "pod", "site");
    assertThat(namespace.condition(CACHE, "CoresPinned").path("reason").asText())
        .isEqualTo("NoCoresRequested");
  }

  @Test
  @Order(2)
  void whatOnePodIsToldAnotherKnows() throws IOException {
    assertOnePodKnowsWhatAnotherIsTold();
  }

  /**
   * Sets a key until the reader hits it, and returns that hit. It must retry because a set stores
   * nothing for some seconds after a failover.
   */
  private static Optional<String> store(
      ForwardedMemcachedClient writer, ForwardedMemcachedClient reader, String key, String value) {
    return eventually(
        "a hit on " + key,
        () -> writer.set(key, value) ? reader.get(key) : Optional.<String>empty(),
        Optional::isPresent);
  }

  private void assertOnePodKnowsWhatAnotherIsTold() throws IOException {
    try (ForwardedMemcachedClient first = new ForwardedMemcachedClient(namespace, "cache-0");
        ForwardedMemcachedClient last = new ForwardedMemcachedClient(namespace, "cache-1")) {
      for (String value : List.of("one", "two")) {
        assertThat(store(first, last, "greeting", value)).contains(value);
      }
    }
  }

  @Test
  @Order(3)
  @Tag("K8")
  @Tag("K9")
  void aRespeltSpecAndARestartedOperatorTouchNoChild() {
    List<JsonNode> before = childVersions();

    KUBERNETES.installation().install("--set=podAnnotations.restart=once");
    namespace.kubectl("label", CACHE, "app.kubernetes.io/instance=gitops");
    namespace.patch(CACHE, "spec: {node: {memory: 536870912}}");
    namespace.waitFor(CACHE, "condition=Ready");

    assertThat(childVersions()).isEqualTo(before);
  }

  @Test
  @Order(4)
  void anEditedChildIsPutRight() {
    namespace.patch("service/cache", "spec: {selector: {cache.shoal.dev/cluster: other}}");

    namespace.waitFor(
        "service/cache", "jsonpath={.spec.selector.cache\\.shoal\\.dev/cluster}=cache");
  }

  @Test
  @Order(5)
  @Tag("K1")
  @Tag("K2")
  void podsHandOverTheirObjectsBeforeTheyGo() throws IOException {
    List<String> keys = IntStream.range(0, 30).mapToObj(i -> "key" + i).toList();
    try (ForwardedMemcachedClient last = new ForwardedMemcachedClient(namespace, "cache-2")) {
      keys.forEach(key -> store(last, last, key, key));
    }

    namespace.kubectl("scale", CACHE, "--replicas=1");
    namespace.waitFor(CACHE, "condition=Reconciling");
    namespace.kubectl("scale", CACHE, "--replicas=2");
    namespace.waitFor(CACHE, "condition=Ready");
    scale(1);

    try (ForwardedMemcachedClient survivor = new ForwardedMemcachedClient(namespace, "cache-0")) {
      for (String key : keys) {
        assertThat(eventually("a hit on " + key, () -> survivor.get(key), Optional::isPresent))
            .contains(key);
      }
    }
  }

  @Test
  @Order(6)
  @Tag("K4")
  void itScalesToZeroAndBack() {
    scale(0);
    assertThat(namespace.names("pods", "--selector=app.kubernetes.io/component=fleet")).isEmpty();

    scale(2);
    assertThat(namespace.get(CACHE).at("/status/readyReplicas").asInt()).isEqualTo(2);
  }

  @Test
  @Order(7)
  @Tag("K5")
  void aBadImageStallsOnePodUntilItIsTakenBack() {
    JsonNode healthy = namespace.get("pod/cache-0").at("/metadata/uid");

    namespace.patch(
        CACHE, "spec: {application: {image: 'localhost/absent:1', imagePullPolicy: Never}}");
    namespace.waitFor(CACHE, "condition=Stalled");
    assertThat(namespace.condition(CACHE, "Stalled").path("message").asText())
        .contains("cache-1", "localhost/absent:1");

    namespace.patch(CACHE, "spec: {application: null}");
    namespace.waitFor(CACHE, "condition=Ready");
    assertThat(namespace.get("pod/cache-0").at("/metadata/uid")).isEqualTo(healthy);
  }

  @Test
  @Order(8)
  @Tag("K3")
  void itFormsAgainWhenEveryPodReturnsAtANewAddress() throws IOException {
    namespace.kubectl("delete", "pods", "cache-0", "cache-1");
    eventually(
        "new pods",
        () -> namespace.names("pods", "--selector=app.kubernetes.io/component=fleet"),
        pods -> pods.size() == 2);
    namespace.waitFor("pod/cache-0", "condition=Ready");
    namespace.waitFor("pod/cache-1", "condition=Ready");

    assertOnePodKnowsWhatAnotherIsTold();
  }

  @Test
  @Order(9)
  @Tag("K10")
  @Tag("K16")
  void itOutlivesTheChartAndNeedsNoOperatorToGo() throws IOException {
    KUBERNETES.installation().uninstall();
    try (ForwardedMemcachedClient pod = new ForwardedMemcachedClient(namespace, "cache-0")) {
      eventually("a write", () -> pod.set("orphan", "yes"), stored -> stored);
    }
    assertThat(namespace.names("cacheclusters")).hasSize(1);

    namespace.kubectl("delete", CACHE, "--timeout=1m");

    eventually(
        "the children to go",
        () -> namespace.names("statefulsets,deployments,services,secrets"),
        List::isEmpty);
  }

  private void scale(int replicas) {
    namespace.kubectl("scale", CACHE, "--replicas=" + replicas);
    namespace.waitFor(CACHE, "condition=Ready");
  }

  /** Who last wrote what, and when. A controller's own status updates are left out. */
  private List<JsonNode> childVersions() {
    return namespace
        .get(
            "statefulsets,deployments,services,pods,poddisruptionbudgets,networkpolicies,secrets",
            "--show-managed-fields")
        .get("items")
        .valueStream()
        .flatMap(child ->
            Stream.concat(
                Stream.of(child.at("/metadata/uid")),
                child
                    .at("/metadata/managedFields")
                    .valueStream()
                    .filter(fields -> !fields.has("subresource"))))
        .toList();
  }
}
