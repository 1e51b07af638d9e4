package dev.shoal.operator.reconcile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.shoal.control.CandidateNode;
import dev.shoal.control.FleetStatus;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterStatus;
import dev.shoal.crds.plan.CachePlan;
import dev.shoal.crds.plan.CachePlanSpec;
import dev.shoal.fleet.v1.PlanRecord;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.operator.ClusterFixtures;
import dev.shoal.operator.FakeApiServer;
import dev.shoal.operator.TestSettings;
import dev.shoal.operator.children.Zones;
import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.api.model.Event;
import io.fabric8.kubernetes.api.model.NodeBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceBuilder;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.javaoperatorsdk.operator.Operator;
import java.net.HttpURLConnection;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Runs the reconciler under the Operator SDK, with real watches on an in-memory API server. The
 * test plays the StatefulSet's controller, the kubelet and fleet control.
 */
class CacheClusterReconcilerTest {
  @RegisterExtension final FakeApiServer api = new FakeApiServer();

  private final FakeControlLoop control = new FakeControlLoop();
  private ClusterRuntimes runtimes;
  private MachineWatch machines;
  private OperatorMetrics metrics;
  private Operator operator;

  @BeforeEach
  void startOperator() {
    KubernetesClient client = api.client();
    OperatorSettings settings = TestSettings.WITHOUT_WEBHOOK;
    runtimes = new ClusterRuntimes(client, control.factory());
    machines = new MachineWatch(client, runtimes);
    metrics = new OperatorMetrics(runtimes, new LeaderElection(client, settings, "only", _ -> {}));
    operator =
        new Operator(configuration ->
            configuration.withKubernetesClient(client).withCloseClientOnStop(false));
    operator.register(
        new CacheClusterReconciler(
            runtimes, metrics, settings, client, machines, new CacheClusterCache()));
    operator.start();
  }

  @AfterEach
  void stopOperator() {
    operator.stop();
    machines.stop();
    runtimes.stopAll();
  }

  @Test
  @Tag("K8")
  void aNewFleetBecomesReadyAndThenCausesNoWrites() {
    startFleet();

    assertThat(status().readyReplicas()).isEqualTo(3);
    assertThat(status().endpoint()).isEqualTo("shop.web.svc:7400");
    assertThat(api.object(Deployment.class, "shop-analyzer").get()).isNotNull();
    assertThat(control.desired().candidates())
        .map(CandidateNode::grpcAddress)
        .containsExactly("192.0.2.0:7400", "192.0.2.1:7400", "192.0.2.2:7400");
    assertThat(api.client().v1().events().inNamespace("web").list().getItems())
        .map(Event::getReason)
        .contains("Ready");
    eventually(() ->
        assertThat(metrics.scrape())
            .contains(
                "shoal_cluster_ready_replicas{cachecluster=\"shop\",namespace=\"web\"} 3.0",
                "shoal_cluster_condition{cachecluster=\"shop\",condition=\"Ready\",namespace=\"web\"} 1.0",
                "shoal_cluster_certificate_expiry_timestamp_seconds{"));

    control.awaitPass();
    api.takeWrites();
    control.awaitPass();
    assertThat(api.takeWrites()).isEmpty();
  }

  @Test
  @Tag("K20")
  void noStatusIsWrittenBeforeFleetControlHasOne() {
    api.createCluster("{}");
    control.awaitPass();

    assertThat(statefulSetReplicas()).isEqualTo(3);
    assertThat(api.takeWrites()).noneMatch(write -> write.endsWith("/status"));
  }

  @Test
  @Tag("K1")
  void theStatefulSetShrinksOnlyOnceFleetControlHasDrainedThePod() {
    startFleet();

    setSpec("{replicas: 2}");
    eventually(() -> assertThat(unwanted()).containsExactly("shop-2"));
    assertThat(statefulSetReplicas()).isEqualTo(3);

    control.report(ClusterFixtures.control("AAD"));
    eventually(() -> assertThat(statefulSetReplicas()).isEqualTo(2));
  }

  @Test
  @Tag("K6")
  void anOutdatedPodIsDeletedOnlyOnceItIsDrained() {
    startFleet();

    observeStatefulSet("next");
    eventually(() -> assertThat(unwanted()).containsExactly("shop-2"));
    control.awaitPass();
    assertThat(podNames()).hasSize(3);

    control.report(ClusterFixtures.control("AAD"));
    eventually(() -> assertThat(podNames()).containsOnly("shop-0", "shop-1"));
  }

  @Test
  void childrenFollowTheSpecUnlessItIsPaused() {
    startFleet();

    setSpec("{paused: true, replicas: 5, networkPolicy: {enabled: false}}");
    eventually(() -> assertThat(condition("Reconciling").getReason()).isEqualTo("Paused"));
    assertThat(statefulSetReplicas()).isEqualTo(3);
    assertThat(api.object(NetworkPolicy.class, "shop").get()).isNotNull();

    setSpec("{replicas: 5, networkPolicy: {enabled: false}}");
    eventually(() -> assertThat(api.object(NetworkPolicy.class, "shop").get()).isNull());
    assertThat(statefulSetReplicas()).isEqualTo(5);
  }

  @Test
  void whatKeepsAFleetFromStartingIsNamedInItsStatus() {
    api.client()
        .resource(
            new ServiceBuilder()
                .withNewMetadata()
                .withName("shop")
                .withNamespace("web")
                .endMetadata()
                .build())
        .create();
    control.report(ClusterFixtures.control(""));

    api.createCluster("{tls: {authoritySecret: own}}");
    eventually(() -> assertThat(condition("Stalled").getReason()).isEqualTo("CertificatesBlocked"));
    assertThat(api.object(StatefulSet.class, "shop").get()).isNull();

    setSpec("{}");
    eventually(() -> assertThat(condition("Stalled").getReason()).isEqualTo("NameTaken"));
    assertThat(api.object(Service.class, "shop").require().getMetadata().getOwnerReferences())
        .isEmpty();

    api.refuse("/services/shop", HttpURLConnection.HTTP_FORBIDDEN);
    control.awaitPass();
    eventually(() -> assertThat(condition("Stalled").getMessage()).contains("refuses the Service"));
  }

  @Test
  @Tag("K11")
  void aSpecThatCannotBeReadLeavesTheFleetAsItIs() {
    startFleet();

    api.object(CacheCluster.class, "shop")
        .patch(
            PatchContext.of(PatchType.JSON_MERGE),
            "{\"spec\": {\"replicas\": 1, \"consistency\": {\"mode\": \"Later\"}}}");

    eventually(() -> assertThat(condition("Stalled").getReason()).isEqualTo("SpecUnreadable"));
    assertThat(unwanted()).isEmpty();
    assertThat(control.isClosed()).isFalse();
  }

  @Test
  void aPlanIsMirroredApprovedAndRemoved() {
    startFleet();
    FleetStatus idle = ClusterFixtures.control("AAA");
    PlanRecord proposed =
        PlanRecord.newBuilder().setProposal(Proposal.newBuilder().setNumber(7)).build();

    control.report(ClusterFixtures.withPlans(idle, proposed));
    eventually(() ->
        assertThat(api.object(CachePlan.class, "shop-7").require().getStatus().phase())
            .isEqualTo("Proposed"));
    assertThat(control.desired().approvedPlans()).isEmpty();

    api.edit(CachePlan.class, "shop-7", plan -> plan.setSpec(new CachePlanSpec("shop", 7, true)));
    eventually(() -> assertThat(control.desired().approvedPlans()).containsExactly(7));

    control.report(idle);
    eventually(() -> assertThat(api.object(CachePlan.class, "shop-7").get()).isNull());
  }

  @Test
  @Tag("O9")
  void fleetControlHearsOfAttachedPodsZonesAndDepartingMachines() {
    startFleet();

    api.client().resource(ClusterFixtures.attachedPod("site-a")).create();
    eventually(() ->
        assertThat(control.desired().attached())
            .extracting(CandidateNode::name, CandidateNode::wanted)
            .containsExactly(tuple("site-a", true)));

    api.client()
        .resource(
            new NodeBuilder()
                .withNewMetadata()
                .withName("machine-1")
                .addToLabels(Zones.LABEL, "north")
                .endMetadata()
                .withNewSpec()
                .addNewTaint()
                .withKey("karpenter.sh/disrupted")
                .endTaint()
                .endSpec()
                .build())
        .create();
    eventually(() -> {
      assertThat(unwanted()).containsExactly("shop-1");
      assertThat(control.desired().attached())
          .extracting(CandidateNode::zone, CandidateNode::wanted)
          .containsExactly(tuple("north", false));
    });
  }

  @Test
  @Tag("K10")
  void fleetControlStopsWhenItsCacheClusterIsDeleted() {
    api.createCluster("{}");
    control.awaitPass();
    assertThat(control.isClosed()).isFalse();

    api.object(CacheCluster.class, "shop").delete();

    eventually(() -> assertThat(control.isClosed()).isTrue());
  }

  /** Creates a fleet of three, and waits until it is ready. */
  private void startFleet() {
    api.createCluster("{}");
    eventually(() -> assertThat(statefulSetReplicas()).isEqualTo(3));
    StatefulSet set = observeStatefulSet(ClusterFixtures.LATEST);
    for (int ordinal = 0; ordinal < 3; ordinal++) {
      Pod pod = ClusterFixtures.pod(ordinal, ClusterFixtures.LATEST).pod();
      pod.getMetadata().getLabels().putAll(set.getSpec().getTemplate().getMetadata().getLabels());
      pod.getMetadata().setAnnotations(set.getSpec().getTemplate().getMetadata().getAnnotations());
      api.client().resource(pod).create();
    }
    control.report(ClusterFixtures.control("AAA"));
    eventually(() -> assertThat(condition("Ready").getReason()).isEqualTo("Serving"));
  }

  /** Gives the StatefulSet's template a revision, as its controller does. */
  private StatefulSet observeStatefulSet(String revision) {
    return api.object(StatefulSet.class, "shop")
        .editStatus(set ->
            set.edit()
                .withNewStatus()
                .withObservedGeneration(set.getMetadata().getGeneration())
                .withUpdateRevision(revision)
                .endStatus()
                .build());
  }

  private void setSpec(String spec) {
    api.edit(
        CacheCluster.class,
        "shop",
        cluster -> cluster.setSpec(ClusterFixtures.cluster(spec).getSpec()));
  }

  private List<String> unwanted() {
    return control.desired().candidates().stream()
        .filter(candidate -> !candidate.wanted())
        .map(CandidateNode::name)
        .toList();
  }

  private List<String> podNames() {
    return api.client().pods().inNamespace("web").list().getItems().stream()
        .map(pod -> pod.getMetadata().getName())
        .toList();
  }

  private int statefulSetReplicas() {
    return api.object(StatefulSet.class, "shop").require().getSpec().getReplicas();
  }

  private CacheClusterStatus status() {
    return api.object(CacheCluster.class, "shop").require().getStatus();
  }

  private Condition condition(String type) {
    return status().condition(type).orElseThrow();
  }

  /** Waits for an assertion, which may also throw while what it reads does not exist yet. */
  private static void eventually(Runnable assertion) {
    FakeApiServer.await().ignoreExceptions().untilAsserted(assertion::run);
  }
}
