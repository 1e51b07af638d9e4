package dev.shoal.e2e;

import static dev.shoal.e2e.cluster.Namespace.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.e2e.cluster.Namespace;
import dev.shoal.e2e.cluster.OnKubernetes;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A co-located fleet, from the example's manifest to its deletion. */
@Order(2)
class AuctionTest {
  @RegisterExtension static final OnKubernetes KUBERNETES = new OnKubernetes();

  private static final String AUCTION = "cachecluster/auction";
  private static final String SITE = "http://auction";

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
  }

  @Test
  @Order(2)
  void aPlanRaisesTheLocalHitRatio() {
    // Planning waits until the caches are warm, or warming would pass for its work.
    namespace.patch(AUCTION, "spec: {planning: {strategy: None}}");
    namespace.waitFor(AUCTION, "condition=Ready");
    visitors = AuctionPod.traffic(namespace, SITE, "categories");
    int unplannedPercent =
        eventually(
                "warm caches",
                this::status,
                status -> status.at("/reads/missPercent").asInt(100) <= 12)
            .at("/reads/localPercent")
            .asInt();

    namespace.patch(AUCTION, "spec: {planning: {strategy: Auto}}");
    namespace.waitFor(AUCTION, "condition=PlanApplied");
    plannedPercent = awaitLocalPercent(unplannedPercent + 20);

    System.out.printf(
        "Local reads: %d%% unplanned, %d%% planned%n", unplannedPercent, plannedPercent);
    assertThat(planInForce().at("/status/predicted/reads/localPercent").asInt())
        .isGreaterThan(unplannedPercent);
  }

  @Test
  @Order(3)
  void driftingTrafficBringsANewPlanAndARecovery() {
    namespace.waitFor(AUCTION, "condition=WorkloadDrifted=False");
    visitors.assertNoRequestFailed();
    String stalePlan = status().get("plan").asText();

    visitors = AuctionPod.traffic(namespace, SITE, "regions");
    namespace.waitFor(AUCTION, "condition=WorkloadDrifted");
    int driftedPercent =
        eventually(
                "a fall",
                () -> status().at("/reads/localPercent").asInt(100),
                percent -> percent < plannedPercent)
            .intValue();
    eventually(
        "a new plan",
        () -> status().path("plan").asText(stalePlan),
        plan -> !plan.equals(stalePlan));
    int replannedPercent = awaitLocalPercent(plannedPercent - 5);

    System.out.printf(
        "Local reads: %d%% drifted, %d%% replanned%n", driftedPercent, replannedPercent);
    System.out.print(namespace.kubectl("get", "cacheplans"));
    assertThat(namespace.kubectl("events", "--for=" + AUCTION))
        .contains("PlanApplied", "WorkloadDrifted");
  }

  @Test
  @Order(4)
  @Tag("K1")
  @Tag("K12")
  void scalingUnderTrafficFailsNoRequest() {
    for (int replicas : List.of(4, 2)) {
      namespace.kubectl("scale", AUCTION, "--replicas=" + replicas);
      namespace.waitFor(AUCTION, "condition=Ready");

      assertThat(namespace.names("pods", "--selector=" + status().get("selector").asText()))
          .hasSize(replicas);
    }
    visitors.assertNoRequestFailed();
  }

  @Test
  @Order(5)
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
  @Order(6)
  void deletingItLeavesNothing() {
    String kinds =
        "all,cacheplans,configmaps,endpointslices,controllerrevisions,poddisruptionbudgets,networkpolicies";

    namespace.kubectl("delete", "--filename=examples/auction.yaml");

    eventually(
        "an empty namespace",
        () -> namespace.names(kinds),
        left -> left.stream().noneMatch(name -> name.contains("auction")));
  }

  private JsonNode status() {
    return namespace.get(AUCTION).get("status");
  }

  private JsonNode planInForce() {
    return namespace.get("cacheplan/" + status().get("plan").asText());
  }

  /** Waits for a measured plan too, so that the figure is a settled one. */
  private int awaitLocalPercent(int least) {
    eventually("a measured plan", this::planInForce, plan -> plan.path("status").has("measured"));
    return eventually(
        "local reads of " + least + "%",
        () -> status().at("/reads/localPercent").asInt(),
        percent -> percent >= least);
  }
}
