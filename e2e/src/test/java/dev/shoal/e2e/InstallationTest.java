package dev.shoal.e2e;

import static dev.shoal.e2e.cluster.Namespace.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.e2e.cluster.ChartInstallation;
import dev.shoal.e2e.cluster.ExternalCommand;
import dev.shoal.e2e.cluster.Namespace;
import dev.shoal.e2e.cluster.OnKubernetes;
import dev.shoal.e2e.probe.UnresponsiveServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The ways to install the operator, and two replicas of it with a hundred fleets. */
@Order(7)
class InstallationTest {
  @RegisterExtension static final OnKubernetes KUBERNETES = new OnKubernetes();

  private static final Path PLAIN_MANIFESTS = Path.of("charts/plain/operator.yaml");
  private static final int FLEETS = 100;
  private static final Pattern WRITE =
      Pattern.compile("apiserver_request_total.*verb=\"(POST|PUT|PATCH|APPLY|DELETE)\".*");

  /** Leaves out pods, Leases and the status of built-in kinds, which Kubernetes itself writes. */
  private static final Pattern OPERATOR_RESOURCES =
      Pattern.compile(
          "resource=\"(cacheclusters|cacheplans)\"|resource=\"(statefulsets|deployments|services|secrets|configmaps|networkpolicies|poddisruptionbudgets)\".*subresource=\"\"");

  private Namespace namespace;
  private Namespace system;

  @Test
  @Order(1)
  @Tag("O10")
  @Tag("O13")
  void aScopedOperatorOutlivesAWatchedNamespaceAndHasNoRightsInOthers() {
    namespace = KUBERNETES.namespace();
    ChartInstallation installation = KUBERNETES.installation();
    Namespace doomed = installation.namespaceNamed(namespace.name() + "-doomed");
    installation.install(
        "--set=injection.port=9443",
        "--set=watchNamespaces={%s,%s}".formatted(namespace.name(), doomed.name()));
    doomed.kubectl("delete", "namespace", doomed.name(), "--timeout=4m");
    installation.home().kubectl("delete", "pods", "--all");

    namespace.createFleet("scoped", "{replicas: 0}");

    namespace.waitFor("cachecluster/scoped", "condition=Ready");
    ExternalCommand canI =
        namespace.tool().with("auth", "can-i", "--as=" + installation.serviceAccount());
    assertThat(canI.with("get", "secrets").attempt("").out()).startsWith("yes");
    assertThat(canI.with("list", "secrets").attempt("").out()).startsWith("no");
    assertThat(canI.with("get", "secrets", "--namespace=default").attempt("").out())
        .startsWith("no");
    assertASidecarIsInjected();
    namespace.kubectl("delete", "cachecluster/scoped");
  }

  @Test
  @Order(2)
  void thePlainManifestsAreTheChartsAndInstallIt() throws IOException {
    ChartInstallation installation = KUBERNETES.installation();
    assertThat(PLAIN_MANIFESTS)
        .as("%s, which `make manifests` rewrites", PLAIN_MANIFESTS)
        .content()
        .isEqualTo(installation.render("--set=crds.install=false"));
    installation.uninstall();
    system = installation.namespaceNamed("shoal-system");

    system.kubectl("apply", "--filename=charts/shoal/definitions");
    system.apply(
        Files.readString(PLAIN_MANIFESTS)
            .replaceAll("localhost/shoal:[^\"]*", ChartInstallation.IMAGE));

    system.waitFor("deployment/shoal-operator", "jsonpath={.status.readyReplicas}=2");
  }

  @Test
  @Order(2)
  @Tag("O6")
  @Tag("O10")
  @Tag("O11")
  void theOperatorsPodsSuitZonesAutoscalersAndPrivateControlPlanes() {
    assertThat(
            KUBERNETES
                .installation()
                .render(
                    "--set=crds.install=false,monitoring.alerts=true,hostNetwork=true,injection.port=10260"))
        .contains(
            "hostNetwork: true",
            "{name: webhook, containerPort: 10260}",
            "topologyKey: topology.kubernetes.io/zone",
            "safe-to-evict-local-volumes: scratch",
            "ShoalMajorityLost")
        .containsPattern("SHOAL_WEBHOOK_PORT\\s+value: \"10260\"");
  }

  @Test
  @Order(3)
  void aFleetThatNeverAnswersDelaysNoneOfAHundred() {
    namespace.createFleet("deaf", "{paused: true}");
    new JavaPod(
            "deaf-0",
            Map.of(
                "cache.shoal.dev/cluster",
                "deaf",
                "app.kubernetes.io/managed-by",
                "shoal",
                "app.kubernetes.io/component",
                "fleet"),
            List.of())
        .runProbe(namespace, UnresponsiveServer.class);
    eventually(
        "control to call",
        () -> namespace.kubectl("logs", "deaf-0"),
        log -> log.contains("called"));

    namespace.apply(
        IntStream.range(0, FLEETS)
            .mapToObj(i -> Namespace.manifest("fleet" + i, "{replicas: 0}"))
            .collect(joining("---\n")));

    eventually("all to be ready", this::readyFleets, ready -> ready == FLEETS);
  }

  @Test
  @Order(4)
  @Tag("K8")
  void theOtherReplicaTakesOverAndWritesNothing() {
    String first = leader();
    assertWithinMemory(first);
    List<String> writes = new ArrayList<>();
    eventually(
        "earlier namespaces to be cleared",
        this::writes,
        now -> {
          writes.add(now);
          return Collections.frequency(writes, now) > 3;
        });

    system.kubectl("delete", "pod", first);

    String second =
        eventually("a new leader", this::leader, name -> !name.isEmpty() && !name.equals(first));
    eventually(
        "three passes over each",
        () -> Namespace.sum(system.metrics(second, 8080), "shoal_operator_reconciles_total"),
        passes -> passes > 3 * FLEETS);
    assertThat(writes()).isNotEmpty().isEqualTo(writes.getLast());
    assertThat(
            Namespace.sum(
                system.metrics(second, 8080),
                "shoal_cluster_condition{cachecluster=\"fleet99\",condition=\"Ready\""))
        .isOne();
    assertWithinMemory(second);
  }

  @Test
  @Order(5)
  @Tag("K10")
  void theOperatorsNamespaceCanBeDeletedWithAFleetInIt() {
    system.createFleet("neighbour", "{replicas: 0}");
    system.waitFor("cachecluster/neighbour", "condition=Ready");

    system.kubectl("delete", "namespace", system.name(), "--timeout=4m");

    system.kubectl("delete", "--filename=" + PLAIN_MANIFESTS, "--ignore-not-found");
  }

  private void assertASidecarIsInjected() {
    String pod =
        """
        apiVersion: v1
        kind: Pod
        metadata: {name: client, labels: {cache.shoal.dev/inject: scoped}}
        spec:
          securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
          containers:
            - {name: main, image: client, securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}}
        """;
    ExternalCommand create =
        namespace.tool().with("create", "--dry-run=server", "--output=yaml", "--filename=-");
    assertThat(
            eventually(
                    "the webhook to answer",
                    () -> create.attempt(pod),
                    result -> result.exitCode() == 0)
                .out())
        .contains("name: shoal-sidecar", "safe-to-evict-local-volumes: shoal-scratch");
  }

  private void assertWithinMemory(String pod) {
    JsonNode operator = system.get("pod/" + pod);
    assertThat(operator.at("/spec/containers/0/resources/limits/memory").asText())
        .isEqualTo("512Mi");
    assertThat(operator.at("/status/containerStatuses/0/restartCount").asInt(-1)).isZero();
    System.out.printf(
        "With %d fleets %s has %.0f MiB resident%n",
        FLEETS,
        pod,
        Namespace.sum(system.metrics(pod, 8080), "process_resident_memory_bytes") / (1 << 20));
  }

  private long readyFleets() {
    return namespace
        .kubectl("get", "cacheclusters", "--no-headers")
        .lines()
        .filter(row -> row.matches("fleet[0-9]+ +True .*"))
        .count();
  }

  private String leader() {
    return system.get("lease/shoal-operator").at("/spec/holderIdentity").asText();
  }

  /** The API server's own counts, which include writes that change nothing. */
  private String writes() {
    return system
        .kubectl("get", "--raw=/metrics")
        .lines()
        .filter(WRITE.asMatchPredicate().and(OPERATOR_RESOURCES.asPredicate()))
        .collect(joining("\n"));
  }
}
