package dev.shoal.analyzer.overview;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Overview;
import dev.shoal.fleet.v1.RequestSample;
import dev.shoal.fleet.v1.Samples;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.AttachedNodes;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FleetOverviewBuilderTest {
  private static final Tracking RESTING = Tracking.getDefaultInstance();

  private final FleetOverviewBuilder builder = new FleetOverviewBuilder(1000, 0);
  private final AnalyzerOrders.Builder orders =
      AnalyzerOrders.newBuilder()
          .setView(
              View.newBuilder()
                  .addMembers(Member.newBuilder().setName("a"))
                  .addMembers(Member.newBuilder().setName("b")));
  private final AnalyzerStatus.Builder status = AnalyzerStatus.newBuilder();
  private long now;

  @BeforeEach
  void tellItTheMembers() {
    sync();
  }

  @Test
  void nodesSampleOnlyWhileSomeoneWatches() {
    assertThat(builder.report(report("a").build(), RESTING, now).getFine()).isFalse();

    builder.overview(now);
    assertThat(builder.report(report("a").build(), RESTING, now).getFine()).isTrue();
    assertThat(sync().getWatched()).isTrue();

    now += FleetOverviewBuilder.WATCH_TIMEOUT_MILLIS;
    assertThat(builder.report(report("a").build(), RESTING, now).getFine()).isFalse();
    assertThat(sync().getWatched()).isFalse();
  }

  @Test
  void ratesComeFromTheCountersAndASilentNodeIsShownAsSuch() {
    run(8, "a");

    Overview overview = builder.overview(now);

    assertThat(overview.getMomentsList().getLast().getLocalReads()).isEqualTo(3000);
    assertThat(overview.getMomentsList().getLast().getMissedReads()).isEqualTo(1000);
    assertThat(overview.getNodes(0).getReads()).isEqualTo(4000);
    assertThat(overview.getNodes(0).getLoopsList()).containsExactly(0.25f, 0f);
    assertThat(overview.getNodes(1).getReporting()).isFalse();
  }

  @Test
  void aRestartedNodeDoesNotShowItsNewCountersAsARate() {
    run(8, "a");
    now += 500;

    builder.report(report("a").setIncarnation(2).clearCounters().build(), RESTING, now);

    assertThat(builder.overview(now).getNodes(0).getReporting()).isFalse();
  }

  @Test
  void eachDriftAndPlanIsMarkedOnceAndOldMomentsGo() {
    status.getDriftBuilder().setReason("HitRatioFell");
    run(4, "a");
    status.clearDrift();
    orders.setActivePlan(3);
    run(4, "a");

    assertThat(builder.overview(now).getMarksList())
        .map(mark -> mark.getDrift() + mark.getPlan())
        .containsExactly("HitRatioFell0", "3");

    run(4000, "a");
    assertThat(builder.overview(now).getMarksList()).isEmpty();
    assertThat(builder.overview(now).getMomentsCount()).isBetween(900, 901);
  }

  @Test
  void theBusiestRequestTypesOutlastAFloodOfRareOnes() {
    for (int round = 0; round < 20; round++) {
      builder.overview(now);
      NodeReport.Builder flood = report("b");
      for (int type = 0; type < 3000; type++) {
        flood.addRequests(sample(10 + round * 3000L + type, "/rare", 1));
      }
      builder.report(flood.addRequests(sample(1, "/hot", 25)).build(), RESTING, now);
      builder.report(report("a").addRequests(sample(1, "/hot", 75)).build(), RESTING, now);
      now += 500;
      sync();
    }

    Overview.RequestType hot = builder.overview(now).getRequestTypes(0);
    assertThat(hot.getName()).isEqualTo("/hot");
    assertThat(hot.getCalls()).isBetween(180f, 220f);
    assertThat(hot.getNodesOrThrow("a")).isBetween(0.74f, 0.76f);
  }

  @Test
  void aRecorderGetsEachReportOnceAndIsToldOfAGap() {
    long cursor = builder.samples(0, now).getCursor();
    run(3, "a");

    Samples first = builder.samples(cursor, now);
    run(2, "a");
    Samples second = builder.samples(first.getCursor(), now);

    assertThat(first.getReportsCount()).isEqualTo(3);
    assertThat(second.getReportsCount()).isEqualTo(2);
    assertThat(first.getGap() || second.getGap()).isFalse();

    run(100, "a");
    assertThat(builder.samples(second.getCursor(), now).getGap()).isTrue();
    assertThat(builder.samples(7, now).getGap()).as("another leader's cursor").isTrue();
  }

  @Test
  void attachedPodsAreListedAndTheirReadsAndSamplesCount() {
    attach(1, 2);
    long cursor = builder.samples(0, now).getCursor();
    run(8, "pod-0-1");

    Overview overview = builder.overview(now);

    assertThat(overview.getNodesList()).map(Overview.Node::getName).containsExactly("a", "b");
    assertThat(overview.getMomentsList().getLast().getLocalReads()).isEqualTo(3000);
    assertThat(overview.getPools(0).getRevision()).isEqualTo("web-0");
    assertThat(overview.getPools(0).getNodesList())
        .map(pod -> pod.getName() + " " + pod.getSeat() + " " + pod.getReads())
        .containsExactly("pod-0-0 0 0.0", "pod-0-1 1 4000.0");
    assertThat(builder.samples(cursor, now).getReportsCount()).isEqualTo(8);
  }

  @Test
  void manyAttachedPodsAreSummedUpByPoolAndAFewSampleForAll() {
    attach(40, 50);
    long cursor = builder.samples(0, now).getCursor();
    run(4, "pod-0-0");

    Overview overview = builder.overview(now);

    assertThat(overview.getAttachedPods()).isEqualTo(2000);
    assertThat(overview.getPoolsList()).hasSize(32).allMatch(pool -> pool.getNodesCount() == 0);
    assertThat(overview.getPools(0).getReads()).isEqualTo(4000);
    assertThat(builder.samples(cursor, now).getReports(0).getSampleWeight()).isEqualTo(8);
    assertThat(builder.report(report("pod-39-0").build(), RESTING, now).getFine()).isFalse();
  }

  private void attach(int pools, int pods) {
    for (int pool = 0; pool < pools; pool++) {
      var added = orders.getViewBuilder().addPoolsBuilder().setRevision("web-" + pool);
      for (int seat = 0; seat < pods; seat++) {
        added
            .addNodesBuilder()
            .setId(AttachedNodes.FIRST_ID + pool * pods + seat)
            .setName("pod-" + pool + "-" + seat)
            .setSeat(seat);
      }
    }
    sync();
  }

  private void run(int halfSeconds, String node) {
    for (int i = 0; i < halfSeconds; i++) {
      now += 500;
      builder.report(report(node).build(), RESTING, now);
      sync();
    }
  }

  private AnalyzerStatus sync() {
    return builder.sync(orders.build(), status.build(), now, Instant.ofEpochMilli(now));
  }

  private NodeReport.Builder report(String node) {
    return NodeReport.newBuilder()
        .setName(node)
        .setCounters(Counters.newBuilder().setLocalReads(3 * now).setMissedReads(now))
        .addLoopBusyNanos(250_000 * now)
        .addLoopBusyNanos(0);
  }

  private static RequestSample.Builder sample(long type, String name, int calls) {
    return RequestSample.newBuilder().setRequestType(type).setName(name).setCalls(calls).addKeys(1);
  }
}
