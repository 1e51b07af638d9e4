package dev.shoal.operator.status;

import static dev.shoal.operator.ClusterFixtures.LATEST;
import static dev.shoal.operator.ClusterFixtures.OLD;
import static dev.shoal.operator.ClusterFixtures.breakApplication;
import static dev.shoal.operator.ClusterFixtures.control;
import static dev.shoal.operator.ClusterFixtures.pods;
import static dev.shoal.operator.ClusterFixtures.rollout;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.control.FleetStatus;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterStatus;
import dev.shoal.crds.cluster.ReadPercentages;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.Drift;
import dev.shoal.fleet.v1.Figures;
import dev.shoal.fleet.v1.PlanPhase;
import dev.shoal.fleet.v1.PlanRecord;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.operator.ClusterFixtures;
import dev.shoal.operator.rollout.FleetPod;
import dev.shoal.operator.rollout.FleetSize;
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatusBuilderTest {
  private CacheCluster cluster = ClusterFixtures.cluster("{replicas: 2}");
  private Instant now = Instant.EPOCH;

  /** One pass of the reconciler, a second after the last. */
  private CacheClusterStatus see(List<FleetPod> pods, FleetStatus control) {
    now = now.plusSeconds(1);
    cluster.setStatus(
        StatusBuilder.of(
            new ReconcileObservation(
                cluster,
                rollout(2, pods, control),
                FleetSize.fixed(2),
                Optional.empty(),
                Duration.ZERO,
                List.of()),
            now));
    return cluster.getStatus();
  }

  private CacheClusterStatus see(@Nullable AnalyzerStatus analyzer, PlanRecord... plans) {
    FleetStatus healthy = control("AA");
    return see(
        pods(LATEST, LATEST),
        new FleetStatus(
            healthy.view(),
            healthy.nodes(),
            true,
            List.of(plans),
            Optional.ofNullable(analyzer),
            Optional.empty(),
            Optional.empty(),
            Map.of()));
  }

  private CacheClusterStatus seeHealthy() {
    return see(AnalyzerStatus.getDefaultInstance());
  }

  /** A fleet of two always has no majority to spare, so that condition is left out. */
  private static List<String> holding(CacheClusterStatus status) {
    return status.conditions().stream()
        .filter(condition -> !condition.getType().equals(ConditionState.NO_SPARE_MAJORITY))
        .filter(ConditionState::holds)
        .map(condition -> condition.getType() + ":" + condition.getReason())
        .toList();
  }

  private static AnalyzerStatus local(double share) {
    return AnalyzerStatus.newBuilder()
        .setRecent(Figures.newBuilder().setLocal(share).setRemote(1 - share))
        .build();
  }

  private static PlanRecord plan(int number, PlanPhase phase) {
    return PlanRecord.newBuilder()
        .setPhase(phase)
        .setProposal(Proposal.newBuilder().setNumber(number))
        .build();
  }

  @Test
  @Tag("O17")
  void withNoPlanTheConditionGivesTheAnalyzersVerdict() {
    CacheClusterStatus status =
        see(AnalyzerStatus.newBuilder().setVerdict("At the last review 97% were local.").build());

    assertThat(status.condition("PlanApplied").orElseThrow().getMessage())
        .isEqualTo("At the last review 97% were local.");
  }

  @ParameterizedTest
  @Tag("O7")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {service: {type: LoadBalancer, memcached: true}}                             | 1
          {service: {type: NodePort, memcached: true}}                                 | 1
          {service: {type: LoadBalancer}}                                              | 0
          {service: {memcached: true}}                                                 | 0
          {service: {type: LoadBalancer, memcached: true}, application: {image: shop}} | 0
          """)
  void publishingMemcachedOutsideTheClusterIsAWarning(String spec, int warnings) {
    cluster = ClusterFixtures.cluster(spec);

    assertThat(EventNotice.between(Optional.empty(), seeHealthy()))
        .filteredOn(notice -> notice.warning() && notice.cause().reason().equals("CacheExposed"))
        .hasSize(warnings);
  }

  @Test
  void aFleetIsNotReadyUntilItsOldPodsAreGone() {
    assertThat(holding(see(pods(LATEST, LATEST, LATEST), control("AAD"))))
        .containsExactly("Reconciling:ScalingDown");
    assertThat(holding(see(pods(OLD, LATEST), control("AA"))))
        .containsExactly("Reconciling:Restarting");
  }

  @Test
  @Tag("K5")
  void aBadImageStallsTheFleetUntilANewerSpecReplacesIt() {
    List<FleetPod> latest = pods(OLD, LATEST);
    List<FleetPod> replaced = pods(OLD, OLD);
    breakApplication(latest.getLast(), "ErrImagePull");
    breakApplication(replaced.getLast(), "ErrImagePull");

    assertThat(see(latest, control("AA")).condition("Stalled").orElseThrow().getMessage())
        .contains("application", "shop-1", "shop:1");
    assertThat(holding(see(replaced, control("AA")))).containsExactly("Reconciling:Restarting");
  }

  @Test
  @Tag("K8")
  void aWobbleOfTheHitRatioLeavesTheStatusAsItWas() {
    CacheClusterStatus first = see(local(0.80));

    assertThat(see(local(0.81))).isEqualTo(first);
    assertThat(see(local(0.82)).reads()).isEqualTo(new ReadPercentages(82, 18, 0));
  }

  @Test
  void aBriefDriftIsShownLongEnoughToBeSeen() {
    see(AnalyzerStatus.newBuilder().setDrift(Drift.newBuilder().setReason("HitRatioFell")).build());

    assertThat(holding(seeHealthy())).contains("WorkloadDrifted:HitRatioFell");
    now = now.plusSeconds(15);
    assertThat(holding(seeHealthy())).containsExactly("Ready:Serving");
  }

  @Test
  void aPlanThatAwaitsApprovalComesWithTheCommand() {
    cluster = ClusterFixtures.cluster("{replicas: 2, planning: {approval: Manual}}");

    Condition applied =
        see(local(0.5), plan(1, PlanPhase.PLAN_PHASE_PROPOSED))
            .condition("PlanApplied")
            .orElseThrow();

    assertThat(applied.getReason()).isEqualTo("AwaitingApproval");
    assertThat(applied.getMessage()).contains("kubectl patch -n web cacheplan shop-1");
  }

  @Test
  @Tag("K11")
  void aFleetWhoseSpecCannotBeReadKeepsItsSizeAndAddress() {
    CacheClusterStatus before = seeHealthy();

    CacheClusterStatus blocked = StatusBuilder.ofUnreadable(cluster, now);

    assertThat(holding(blocked)).containsExactly("Stalled:SpecUnreadable");
    assertThat(blocked).usingRecursiveComparison().ignoringFields("conditions").isEqualTo(before);
  }

  @Test
  void eachNewPlanGetsOneEvent() {
    CacheClusterStatus first = see(local(0.5), plan(1, PlanPhase.PLAN_PHASE_APPLIED));
    CacheClusterStatus second = see(local(0.5), plan(2, PlanPhase.PLAN_PHASE_APPLIED));

    assertThat(EventNotice.between(Optional.of(first), second))
        .containsExactly(
            new EventNotice(
                false, new ConditionReason("PlanApplied", "CachePlan shop-2 is in force.")));
    assertThat(EventNotice.between(Optional.of(second), second)).isEmpty();
  }

  @Test
  void requiredPinningThatANodeCannotGetStallsTheFleetInTheNodesWords() {
    cluster = ClusterFixtures.cluster("{replicas: 2, node: {cores: 1, pinning: Required}}");
    FleetStatus control = control("AA");
    control
        .nodes()
        .replaceAll((_, node) ->
            node.toBuilder()
                .setPinning(node.getPinning().toBuilder().setReason("CoresShared"))
                .build());

    CacheClusterStatus status = see(pods(LATEST, LATEST), control);

    assertThat(holding(status)).containsExactly("Stalled:CoresShared");
    assertThat(status.condition("CoresPinned").orElseThrow().getReason()).isEqualTo("CoresShared");
  }

  @ParameterizedTest
  @CsvSource({"0, False", "1, True", "2, True", "3, False"})
  void aFleetOfOneOrTwoIsWarnedThatItHasNoMajorityToSpare(int pods, String expected) {
    ReconcileObservation seen =
        new ReconcileObservation(
            cluster,
            rollout(pods, pods(), control("")),
            FleetSize.fixed(pods),
            Optional.empty(),
            Duration.ZERO,
            List.of());

    CacheClusterStatus status = StatusBuilder.of(seen, now);

    assertThat(status.condition("NoSpareMajority").orElseThrow().getStatus()).isEqualTo(expected);
    assertThat(EventNotice.between(Optional.empty(), status))
        .filteredOn(notice -> notice.warning() && notice.cause().reason().equals("NoSpareMajority"))
        .hasSize(expected.equals("True") ? 1 : 0);
  }
}
