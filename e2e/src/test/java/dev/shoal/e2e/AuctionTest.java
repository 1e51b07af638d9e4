package dev.shoal.e2e;

import static dev.shoal.e2e.cluster.Namespace.eventually;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.e2e.cluster.Namespace;
import dev.shoal.e2e.cluster.OnKubernetes;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A co-located fleet, from the example's manifest to its deletion. */
@Order(2)
class AuctionTest {
  @RegisterExtension static final OnKubernetes KUBERNETES = new OnKubernetes();

  private static final String AUCTION = "cachecluster/auction";
  private static final String SITE = "http://auction";
  private static final int STEADY_POLLS = 10;

  private Namespace namespace;
  private AuctionPod visitors;
  private int plannedPercent;

  @Test
  @Order(1)
  void theExampleBecomesReady() {
    namespace = KUBERNETES.namespace();

    namespace.kubectl("apply", "--filename=examples/auction.yaml");
    namespace.waitFor(AUCTION, "condition=Ready");

    assertThat(status().get("readyReplicas").asInt()).isEqualTo(3);
    assertThat(namespace.get("pod/auction-0").at("/spec/volumes").findValues("serviceAccountToken"))
        .isEmpty();

    // Turn planning on only once the caches are warm, so that warming is not mistaken for a plan's
    // gain.
    namespace.patch(
        AUCTION,
        "spec: {planning: {strategy: None}, warmUpSeconds: 3, %s}"
            .formatted(NetworkPolicyChecker.NARROW_SPEC));
    namespace.waitFor(AUCTION, "condition=Ready");
  }

  /**
   * This runs before any traffic. The nodes are small, so under traffic they may evict a key that
   * nobody has read in the seconds that the next command takes to start.
   */
  @Test
  @Order(2)
  void theCommandReachesTheCacheThroughAPortForward() {
    // A set stores nothing in a fleet's first seconds, and the command then fails.
    eventually(
        "a stored value",
        () -> namespace.shoal("set", "greeting", "hello").attempt(""),
        result -> result.exitCode() == 0);

    assertThat(namespace.shoal("get", "greeting").run()).isEqualTo("hello");
    assertThat(namespace.shoal("delete", "greeting").run()).contains("Deleted 1 of 1");
  }

  @Test
  @Order(3)
  void aPlanRaisesTheLocalHitRatio() {
    visitors = AuctionPod.traffic(namespace, SITE, "categories");
    int unplannedPercent =
        steadyLocalPercent("warm caches", reads -> reads.path("missPercent").asInt(100) <= 15)
            .getMax();

    approveTheFirstPlan();
    namespace.patch(AUCTION, "spec: {planning: {approval: Automatic}}");
    plannedPercent =
        steadyLocalPercent("a rise", reads -> local(reads) >= unplannedPercent + 15).getMin();

    System.out.printf(
        "Local reads: at most %d%% unplanned, at least %d%% planned%n",
        unplannedPercent, plannedPercent);
    assertThat(appliedPlansBesides(List.of(), "FirstPlan")).isNotEmpty();
  }

  @Test
  @Order(4)
  void driftingTrafficBringsANewPlanAndARecovery() {
    // Drift is measured from the last plan, so a routine one that came now could hide it.
    namespace.patch(AUCTION, "spec: {planning: {approval: Manual}}");
    namespace.waitFor(AUCTION, "condition=WorkloadDrifted=False");
    visitors.assertNoRequestFailed();
    List<String> earlierPlans = namespace.names("cacheplans");

    visitors = AuctionPod.traffic(namespace, SITE, "regions");
    namespace.waitFor(AUCTION, "condition=WorkloadDrifted");
    namespace.patch(AUCTION, "spec: {planning: {approval: Automatic}}");
    JsonNode newPlan =
        eventually(
                "a plan for the drift",
                () ->
                    appliedPlansBesides(earlierPlans, "HitRatioFell")
                        .filter(plan -> localBefore(plan) < plannedPercent)
                        .findFirst(),
                Optional::isPresent)
            .orElseThrow();
    int driftedPercent = localBefore(newPlan);
    int recoveredPercent = Math.max(plannedPercent - 10, driftedPercent + 10);
    int replannedPercent =
        steadyLocalPercent("a recovery", reads -> local(reads) >= recoveredPercent).getMin();

    System.out.printf(
        "Local reads: %d%% drifted, at least %d%% replanned%n", driftedPercent, replannedPercent);
    System.out.print(namespace.kubectl("get", "cacheplans"));
    assertThat(namespace.kubectl("events", "--for=" + AUCTION))
        .contains("PlanApplied", "WorkloadDrifted");
  }

  @Test
  @Order(5)
  void theCommandRecordsTrafficThroughAPortForward(@TempDir Path directory) {
    Path trace = directory.resolve("trace.jsonl");

    namespace.shoal("record", "--seconds=4", "--out=" + trace).run();

    assertThat(trace).content().contains("/region/");
  }

  @Test
  @Order(6)
  void theNetworkPoliciesLetInEveryRealCaller() {
    NetworkPolicyChecker callers = new NetworkPolicyChecker(namespace);
    Set<String> seen =
        new TreeSet<>(callers.assertAllowed(namespace.podOf("analyzer"), "auction-analyzer"));
    IntStream.range(0, 3)
        .forEach(pod -> seen.addAll(callers.assertAllowed("auction-" + pod, "auction")));

    assertThat(seen)
        .contains(
            "7400 fleet",
            "7400 operator",
            "7410 fleet",
            "7410 operator",
            "7480 " + visitors.name(),
            "7481 fleet");
    assertThat(List.of(7400, 7481, 8080))
        .noneMatch(port -> callers.wouldAllow("auction", port, visitors.name()));
  }

  @Test
  @Order(7)
  void theChartScrapesPortsAndShowsMetricsThatExist() {
    String chart =
        KUBERNETES
            .installation()
            .render(
                "--set=crds.install=false,monitoring.podMonitors=true,monitoring.alerts=true,monitoring.dashboard=true");
    Set<String> scraped = matches("port: ([a-z-]*admin)", chart);
    StringBuilder pages = new StringBuilder();
    for (Namespace home : List.of(namespace, KUBERNETES.installation().home())) {
      for (JsonNode pod : home.get("pods").get("items")) {
        pod.get("spec").findParents("containerPort").stream()
            .filter(port -> scraped.contains(port.path("name").asText()))
            .forEach(port ->
                pages.append(
                    home.metrics(
                        pod.at("/metadata/name").asText(), port.get("containerPort").asInt())));
      }
    }

    Set<String> used = matches("\\b(shoal_[a-z_]+)", chart);
    assertThat(used).hasSizeGreaterThan(15);
    assertThat(matches("(?m)^(shoal_[a-z_]+)", pages.toString())).containsAll(used);
  }

  @Test
  @Order(8)
  @Tag("K1")
  @Tag("K12")
  void scalingUnderTrafficFailsNoRequest() {
    // With no metrics server an autoscaler still enforces its bounds.
    namespace.apply(
        """
        apiVersion: autoscaling/v2
        kind: HorizontalPodAutoscaler
        metadata: {name: four}
        spec:
          scaleTargetRef: {apiVersion: cache.shoal.dev/v1alpha1, kind: CacheCluster, name: auction}
          minReplicas: 4
          maxReplicas: 4
        """);
    assertScaledTo(4);
    namespace.kubectl("delete", "hpa", "four");

    namespace.kubectl("scale", AUCTION, "--replicas=2");
    assertScaledTo(2);

    visitors.assertNoRequestFailed();
  }

  @Test
  @Order(9)
  @Tag("K6")
  void restartingUnderBidsFailsNoRequest() {
    visitors = AuctionPod.traffic(namespace, SITE, "bidding");

    namespace.patch(AUCTION, "spec: {application: {env: [{name: RELEASE, value: two}]}}");
    namespace.waitFor(AUCTION, "condition=Ready");

    assertThat(namespace.get("pods", "auction-0", "auction-1").get("items"))
        .hasSize(2)
        .allMatch(pod -> pod.at("/spec/containers").toString().contains("RELEASE"));
    visitors.assertNoRequestFailed();
  }

  @Test
  @Order(10)
  @Tag("O16")
  void whatIsOrphanedIsAdoptedByTheNextCacheCluster() {
    String spec = namespace.get(AUCTION).get("spec").toString();
    namespace.kubectl("delete", AUCTION, "--cascade=orphan");
    assertThat(namespace.names("cacheplans")).isNotEmpty();

    namespace.createFleet("auction", spec);

    String owner = namespace.get(AUCTION).at("/metadata/uid").asText();
    eventually(
        "every child to have the new owner",
        () ->
            namespace
                .get(
                    "cacheplans,configmaps,secrets,statefulsets,deployments,services,poddisruptionbudgets,networkpolicies",
                    "--selector=cache.shoal.dev/cluster=auction")
                .get("items"),
        children ->
            children
                .valueStream()
                .allMatch(
                    child -> child.at("/metadata/ownerReferences/0/uid").asText().equals(owner)));
    assertThat(namespace.names("cacheplans")).isNotEmpty();
  }

  @Test
  @Order(11)
  void deletingItLeavesNothing() {
    String kinds =
        "all,cacheplans,secrets,configmaps,endpointslices,controllerrevisions,poddisruptionbudgets,networkpolicies";

    namespace.kubectl("delete", "--filename=examples/auction.yaml");

    eventually(
        "an empty namespace",
        () -> namespace.names(kinds),
        left -> left.stream().noneMatch(name -> name.contains("auction")));
    eventually(
        "control to stop",
        KUBERNETES.installation()::operatorLog,
        log -> log.contains("Stopped control of " + namespace.name() + "/auction"));
  }

  /** A better plan may replace one that waits, so each is approved until one is in force. */
  private void approveTheFirstPlan() {
    namespace.patch(AUCTION, "spec: {planning: {strategy: Auto, approval: Manual}}");
    eventually(
        "a proposal",
        () -> namespace.condition(AUCTION, "PlanApplied").path("reason").asText(),
        "AwaitingApproval"::equals);
    eventually(
        "an approved plan",
        () -> {
          namespace
              .get("cacheplans")
              .get("items")
              .valueStream()
              .filter(plan -> plan.at("/status/phase").asText().equals("Proposed"))
              .forEach(plan ->
                  System.out.println(
                      namespace.shoal("approve", plan.at("/metadata/name").asText()).attempt("")));
          return namespace.condition(AUCTION, "PlanApplied").path("status").asText();
        },
        "True"::equals);
    assertThat(namespace.shoal("status", "auction").run())
        .contains("auction is ready: 3 of 3 nodes serve, under plan auction-");
  }

  private static Set<String> matches(String pattern, String text) {
    return Pattern.compile(pattern)
        .matcher(text)
        .results()
        .map(match -> match.group(1))
        .collect(toSet());
  }

  private void assertScaledTo(int replicas) {
    namespace.waitFor(AUCTION, "jsonpath={.spec.replicas}=" + replicas);
    namespace.waitFor(AUCTION, "condition=Ready");
    assertThat(namespace.names("pods", "--selector=" + status().get("selector").asText()))
        .hasSize(replicas);
  }

  private JsonNode status() {
    return namespace.get(AUCTION).get("status");
  }

  private static int local(JsonNode reads) {
    return reads.path("localPercent").asInt();
  }

  private static int localBefore(JsonNode plan) {
    return local(plan.at("/status/before/reads"));
  }

  private Stream<JsonNode> appliedPlansBesides(List<String> earlier, String reason) {
    return namespace
        .get("cacheplans", "--sort-by=.spec.number")
        .get("items")
        .valueStream()
        .filter(plan ->
            !earlier.contains("cacheplan.cache.shoal.dev/" + plan.at("/metadata/name").asText()))
        .filter(
            plan -> List.of("Applied", "Superseded").contains(plan.at("/status/phase").asText()))
        .filter(plan -> plan.at("/status/reason").asText().equals(reason));
  }

  /**
   * Waits until the read shares are acceptable in many consecutive polls under one plan, and
   * returns statistics of the local share in those polls.
   */
  private IntSummaryStatistics steadyLocalPercent(String what, Predicate<JsonNode> acceptable) {
    List<JsonNode> streak = new ArrayList<>();
    eventually(
        what,
        this::status,
        status -> {
          streak.removeIf(earlier -> !earlier.path("plan").equals(status.path("plan")));
          streak.add(status);
          if (!acceptable.test(status.path("reads"))) {
            streak.clear();
          }
          return streak.size() >= STEADY_POLLS;
        });
    return streak.stream().mapToInt(status -> local(status.path("reads"))).summaryStatistics();
  }
}
