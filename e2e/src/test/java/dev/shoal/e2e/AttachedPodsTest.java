package dev.shoal.e2e;

import static dev.shoal.e2e.cluster.Namespace.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.e2e.cluster.ExternalCommand;
import dev.shoal.e2e.cluster.Namespace;
import dev.shoal.e2e.cluster.OnKubernetes;
import dev.shoal.e2e.probe.RoleProbe;
import dev.shoal.e2e.probe.SnapshotTransfers;
import dev.shoal.e2e.probe.VersionedVisitors;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * An ordinary Deployment that is attached by its label, and released and scaled under reads and
 * leased writes. The fleet is then taken down, and comes back in Snapshot mode.
 */
@Order(2)
class AttachedPodsTest {
  @RegisterExtension static final OnKubernetes KUBERNETES = new OnKubernetes();

  private static final String CACHE = "cachecluster/cache";
  private static final String SITE = "deployment/site";
  private static final int HTTP_PORT = 7480;
  private static final int LIMIT_MIB = 16 + 256;

  private Namespace namespace;
  private WorkloadPod visitors;
  private JsonNode firstView;
  private List<JsonNode> firstTransitions;

  @Test
  @Order(1)
  void theLabelAttachesADeployment() {
    namespace = KUBERNETES.namespace();
    namespace.createFleet(
        "cache",
        """
        {node: {memory: 256Mi}, warmUpSeconds: 0, planning: {strategy: None, window: 10s}, %s,
         attach: {port: 8080, memory: 16Mi, capacityItems: 400, jitWarmUpSeconds: 0}}\
        """
            .formatted(NetworkPolicyChecker.NARROW_SPEC));
    namespace.waitFor(CACHE, "condition=Ready");
    new JavaPod(WorkloadPod.NAME, Map.of("app", "database"), List.of())
        .runProbe(namespace, VersionedVisitors.class);
    visitors = new WorkloadPod(namespace);
    namespace.apply(
        String.join(
            "---\n",
            SiteManifests.service("database", VersionedVisitors.PORT),
            SiteManifests.service("site", HTTP_PORT),
            SiteManifests.deployment("site", 3)));
    awaitAttached(3);

    JsonNode pod = namespace.get("pod/" + pods("site").getFirst());
    assertThat(pod.at("/spec/initContainers"))
        .map(container -> container.get("name").asText())
        .containsExactly("shoal-node", "prepare");
    assertThat(pod.at("/spec/containers/0/ports").findValuesAsText("name"))
        .containsExactly("http", "grpc");
    firstView = view();
    assertThat(firstView.get("members")).hasSize(3);
  }

  @Test
  @Order(2)
  void aPlanRaisesItsLocalHits() {
    steer("/start/site:" + HTTP_PORT);
    visitors.assertSoundAfter(3);
    double unplanned = localPercent();

    namespace.patch(CACHE, "spec: {planning: {strategy: Auto}}");
    namespace.waitFor(CACHE, "condition=PlanApplied");
    firstTransitions = transitions();
    eventually("a rise", this::localPercent, percent -> percent >= unplanned + 15);
    double planned = localPercent();

    System.out.printf("Local reads: %.1f%% unplanned, %.1f%% planned%n", unplanned, planned);
    assertThat(planned).isGreaterThanOrEqualTo(unplanned + 15);
    String pod = pods("site").getFirst();
    assertThat(namespace.peek(pod, "cat", "/proc/1/maps")).contains("/run/shoal/");
    assertThat(new NetworkPolicyChecker(namespace).assertAllowed("cache-0", "cache"))
        .contains("7400 " + pod);
    assertWithinMemory(pod);
  }

  @Test
  @Order(3)
  void aRollOutWithSurgeLosesFewHits() {
    List<String> old = pods("site");
    List<JsonNode> before = visitors.assertSoundAfter(1);
    double usual =
        WorkloadPod.hitPercent(before.subList(before.size() - 3, before.size())).getAverage();

    namespace.kubectl("set", "env", SITE, "--containers=site", "RELEASE=two");
    awaitAttached(3);

    DoubleSummaryStatistics during = visitors.hitPercentSince(before);
    WorkloadPod.printHitPercent("the roll-out", usual, during);
    assertThat(usual).isGreaterThan(90);
    assertThat(during.getAverage()).isGreaterThanOrEqualTo(usual - 10);
    assertThat(pods("site")).hasSize(3).doesNotContainAnyElementsOf(old);
    assertFleetUntouched();
  }

  @Test
  @Order(4)
  void scalingAndAForcedDeletionFailNoRequest() {
    for (int replicas : List.of(4, 2)) {
      namespace.kubectl("scale", SITE, "--replicas=" + replicas);
      awaitAttached(replicas);
      visitors.assertSoundAfter(1);
    }

    String victim = pods("site").getFirst();
    namespace.kubectl("delete", "pod", victim, "--force", "--grace-period=0");

    eventually("a view without it", this::view, view -> !view.toString().contains(victim));
    awaitAttached(2);
    visitors.assertSoundAfter(1);
    assertFleetUntouched();
  }

  @Test
  @Order(5)
  void aCanaryGetsOnlyTheRequestsThatArriveAtIt() {
    namespace.apply(SiteManifests.deployment("canary", 1));
    namespace.kubectl("rollout", "status", "deployment/canary");
    awaitAttached(3);
    eventually(
        "the canary to take HTTP",
        () -> view().path("pools").findValues("httpAddress"),
        addresses -> addresses.size() == 3);
    String canary = pods("canary").getFirst();

    assertThat(podsIn(sweep(canary))).containsExactly(canary);
    assertThat(podsIn(sweep(pods("site").getFirst()))).isEqualTo(pods("site"));
    visitors.assertSoundAfter(1);

    JsonNode totals = Namespace.json(steer("/stop"));
    System.out.println("All visits: " + totals);
    assertThat(podsIn(totals)).doesNotContain(canary);
    assertThat(totals.get("writes").asInt()).isPositive();
    assertThat(List.of(totals.get("failed"), totals.get("stale"))).allMatch(n -> n.asInt() == 0);
    assertFleetUntouched();
  }

  @Test
  @Order(6)
  void itsCertificateCannotActAsAMemberOrAsFleetControl() {
    JavaPod probe =
        new JavaPod("role", NetworkPolicyChecker.CLIENT_LABELS, List.of("cache-attached-tls"));

    // Votes and leases travel on Peer/Send, and views on NodeControl/Sync.
    probe.runProbe(
        namespace,
        RoleProbe.class,
        namespace.get(CACHE).at("/status/endpoint").asText(),
        "/cache-attached-tls",
        "NodeControl/GetStatus",
        "Peer/Send",
        "NodeControl/Sync");

    assertThat(probe.output(namespace).lines())
        .containsExactly(
            "NodeControl/GetStatus: answered", "Peer/Send: denied", "NodeControl/Sync: denied");
  }

  @Test
  @Order(7)
  void theVisitorsWouldHaveNoticedAStaleRead() {
    steer("/update-without-leases");

    assertThat(sweep(pods("site").getFirst()).get("stale").asInt()).isPositive();
  }

  @Test
  @Order(8)
  void aPodStartsAndServesWithTheOperatorTheFleetOrBothDown() {
    namespace.kubectl("delete", "deployments", "site", "canary");
    namespace.apply(
        SiteManifests.gatedPod("no-operator") + "\n" + SiteManifests.gatedPod("neither"));

    KUBERNETES.installation().stopOperator();
    try {
      assertThat(create(SiteManifests.gatedPod("refused")).err())
          .contains("failed calling webhook");
      startAndSweep("no-operator");
      eventually("hits from the fleet", () -> sweep("no-operator").get("hits").asInt(), n -> n > 0);

      namespace.patch(CACHE, "spec: {replicas: 0}");
      namespace.kubectl("scale", "statefulset/cache", "--replicas=0");
      namespace.kubectl("delete", "pods", "--selector=app.kubernetes.io/component=fleet", "--now");
      assertThat(startAndSweep("neither").get("hits").asInt()).isZero();
    } finally {
      KUBERNETES.installation().startOperator();
    }

    eventually(
        "the webhook", () -> create(SiteManifests.gatedPod("no-fleet")), it -> it.exitCode() == 0);
    assertThat(startAndSweep("no-fleet").get("hits").asInt()).isZero();
  }

  @Test
  @Order(9)
  void snapshotModeServesTransactionsAndRefusesTheLabel() {
    namespace.kubectl(
        "delete", "pods", "--selector=cache.shoal.dev/attach", "--now", "--wait=false");
    namespace.patch(CACHE, "spec: {replicas: 2, attach: null, consistency: {mode: Snapshot}}");
    namespace.waitFor(CACHE, "condition=Ready");
    JavaPod bank =
        new JavaPod("bank", NetworkPolicyChecker.CLIENT_LABELS, List.of("cache-client-tls"));

    bank.runProbe(
        namespace, SnapshotTransfers.class, namespace.get(CACHE).at("/status/endpoint").asText());

    String log = bank.output(namespace);
    JsonNode report =
        Namespace.json(log.lines().filter(line -> line.startsWith("{")).findAny().orElse(log));
    System.out.println("Snapshot mode: " + report);
    assertThat(report.get("paidOut")).isEqualTo(report.get("transfers"));
    assertThat(report.get("wrong").asInt()).isZero();
    assertThat(create(SiteManifests.gatedPod("refused")).err()).contains("is in Snapshot mode");
  }

  /** Waits until the site is rolled out, and exactly this many attached pods exist and serve. */
  private void awaitAttached(int pods) {
    namespace.kubectl("rollout", "status", SITE, "--timeout=4m");
    eventually(
        pods + " attached pods",
        () -> namespace.get(CACHE).at("/status/attached"),
        attached ->
            attached.path("pods").asInt() == pods && attached.path("serving").asInt() == pods);
  }

  /** A condition's time of transition would show even a change that has since been undone. */
  private void assertFleetUntouched() {
    JsonNode view = view();
    assertThat(view.path("lastFailure")).isEqualTo(firstView.path("lastFailure"));
    assertThat(view.get("members").findValues("id"))
        .isEqualTo(firstView.get("members").findValues("id"));
    assertThat(transitions()).isEqualTo(firstTransitions);
  }

  private List<JsonNode> transitions() {
    return namespace
        .get(CACHE)
        .at("/status/conditions")
        .valueStream()
        .filter(it -> List.of("Ready", "Reconciling", "Degraded").contains(it.get("type").asText()))
        .map(condition -> condition.get("lastTransitionTime"))
        .toList();
  }

  /** The peak of resident memory includes the store, and files that the kernel could reclaim. */
  private void assertWithinMemory(String pod) {
    String peak = namespace.peekAt(pod, "shoal-node", "grep", "VmHWM", "/proc/1/status");
    long peakMib = Long.parseLong(peak.replaceAll("[^0-9]", "")) / 1024;
    JsonNode described = namespace.get("pod/" + pod);

    System.out.printf("The attached node peaked at %d MiB of its %d%n", peakMib, LIMIT_MIB);
    assertThat(described.at("/spec/initContainers/0/resources/limits/memory").asText())
        .isEqualTo(LIMIT_MIB + "Mi");
    assertThat(described.at("/status/initContainerStatuses/0/restartCount").asInt(-1)).isZero();
    assertThat(peakMib).isLessThanOrEqualTo(LIMIT_MIB);
  }

  /** The share of reads that the attached nodes answer themselves, over the next few seconds. */
  private double localPercent() {
    List<String> pods = pods("site");
    String before = metricsOf(pods);
    visitors.assertSoundAfter(1);
    String after = metricsOf(pods);
    String local = "shoal_node_reads_total{outcome=\"local\"";
    String all = "shoal_node_reads_total";
    return 100
        * (Namespace.sum(after, local) - Namespace.sum(before, local))
        / (Namespace.sum(after, all) - Namespace.sum(before, all));
  }

  private String metricsOf(List<String> pods) {
    return pods.stream().map(pod -> namespace.metrics(pod, 7401)).collect(Collectors.joining());
  }

  private JsonNode startAndSweep(String pod) {
    namespace.patch("pod/" + pod, "spec: {schedulingGates: null}");
    namespace.waitFor("pod/" + pod, "condition=Ready");
    JsonNode sweep = sweep(pod);
    assertThat(podsIn(sweep)).containsExactly(pod);
    return sweep;
  }

  /** Has the visitors read pages from this pod's HTTP port. It fails if a request does. */
  private JsonNode sweep(String pod) {
    String address = namespace.get("pod/" + pod).at("/status/podIP").asText();
    return Namespace.json(steer("/sweep/" + address + ":" + HTTP_PORT));
  }

  private String steer(String path) {
    return namespace.fetch(WorkloadPod.NAME, VersionedVisitors.PORT, path);
  }

  private ExternalCommand.Result create(String manifest) {
    return namespace.tool().with("create", "--filename=-").attempt(manifest);
  }

  private JsonNode view() {
    return Namespace.json(namespace.get("configmap/cache-view").at("/data/fleet.json").asText())
        .get("view");
  }

  private List<String> pods(String app) {
    return namespace.names("pods", "--selector=app=" + app).stream()
        .map(name -> name.replace("pod/", ""))
        .toList();
  }

  /** The pods that answered. */
  private static List<String> podsIn(JsonNode totals) {
    return List.of(totals.get("pods").asText().split(" "));
  }
}
