package dev.shoal.analyzer.overview;

import dev.shoal.analyzer.pools.ActivePool;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Overview;
import dev.shoal.fleet.v1.Samples;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.ViewQueries;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Builds what the dashboard shows and what trace recorders read, from the nodes' reports and fleet
 * control's orders. Counters are always kept. Sampling costs the nodes some work, so this asks for
 * it only while someone is watching or recording. Not safe for use by several threads.
 */
public final class FleetOverviewBuilder {
  /** How long the nodes go on sampling after a request for the overview or for samples. */
  static final long WATCH_TIMEOUT_MILLIS = 10_000;

  private final NodeRateGauges gauges = new NodeRateGauges();
  private final FleetRateTimeline timeline = new FleetRateTimeline();
  private final DashboardRequestTypes requests = new DashboardRequestTypes();
  private final TraceSampleBuffer recentSamples;
  private AnalyzerOrders orders = AnalyzerOrders.getDefaultInstance();
  private List<String> names = List.of();
  private List<ActivePool> pools = List.of();
  private final Set<String> active = new HashSet<>();

  /** The nodes that sample while someone is watching or recording. */
  private final Map<String, Member> sampling = new HashMap<>();

  /** How many attached pods each one that samples stands for. */
  private double podsPerSamplingPod = 1;

  private String drift = "";
  private long watchedUntilMillis;
  private long recordedUntilMillis;
  private long decayedAtMillis;

  /**
   * {@code cursorsFrom} must be above 0, and far from the cursors that any earlier leader gave out.
   */
  public FleetOverviewBuilder(long cursorsFrom, long nowMillis) {
    recentSamples = new TraceSampleBuffer(cursorsFrom);
    watchedUntilMillis = nowMillis;
    recordedUntilMillis = nowMillis;
    decayedAtMillis = nowMillis;
  }

  /**
   * Takes a report and the loop's answer to it. Returns that answer, changed to ask for a uniform
   * sample if someone is watching or recording.
   */
  public Tracking report(NodeReport report, Tracking answer, long nowMillis) {
    if (!active.contains(report.getName())) {
      return answer;
    }
    gauges.record(report, nowMillis);
    Member node = sampling.get(report.getName());
    if (node == null || nowMillis >= Math.max(watchedUntilMillis, recordedUntilMillis)) {
      return answer;
    }
    NodeReport samples = AttachedNodes.isAttached(node.getId()) ? forAllPods(report, node) : report;
    if (nowMillis < watchedUntilMillis) {
      requests.record(samples);
    }
    if (nowMillis < recordedUntilMillis) {
      recentSamples.record(samples);
    }
    return answer.toBuilder().setFine(true).setWatched(true).setFocused(false).build();
  }

  /**
   * Weights a pod's samples to stand for the pods that do not sample. If requests are routed to the
   * pod, they are put down to its seat, which is the same in every pool.
   */
  private NodeReport forAllPods(NodeReport report, Member pod) {
    return report.toBuilder()
        .setName(pod.getHttpAddress().isEmpty() ? pod.getName() : AttachedNodes.nameInPlans(pod))
        .setSampleWeight(Math.max(1, report.getSampleWeight()) * podsPerSamplingPod)
        .build();
  }

  private void follow(View view) {
    List<Member> members = ViewQueries.active(view);
    List<Member> pods = AttachedNodes.active(view);
    names = members.stream().map(Member::getName).toList();
    pools = ActivePool.allOf(view);
    List<Member> samplingPods = ActivePool.samplingNodes(pools);
    podsPerSamplingPod = (double) pods.size() / Math.max(1, samplingPods.size());
    sampling.clear();
    members.forEach(member -> sampling.put(member.getName(), member));
    samplingPods.forEach(pod -> sampling.put(pod.getName(), pod));
    active.clear();
    active.addAll(names);
    pods.forEach(pod -> active.add(pod.getName()));
    gauges.retain(active);
  }

  /**
   * Takes fleet control's orders and the loop's answer to them. Returns that answer, with whether
   * someone is watching.
   */
  public AnalyzerStatus sync(
      AnalyzerOrders next, AnalyzerStatus answer, long nowMillis, Instant wallTime) {
    orders = next;
    follow(next.getView());
    drift = answer.getDrift().getMessage();
    timeline.record(
        gauges.total(nowMillis),
        next.getActivePlan(),
        answer.getDrift().getReason(),
        wallTime.toEpochMilli() / 1000.0);
    requests.decay(nowMillis - decayedAtMillis);
    decayedAtMillis = nowMillis;
    if (nowMillis >= watchedUntilMillis) {
      requests.clear();
    }
    if (nowMillis >= recordedUntilMillis) {
      recentSamples.clear();
    }
    return answer.toBuilder().setWatched(nowMillis < watchedUntilMillis).build();
  }

  public Overview overview(long nowMillis) {
    watchedUntilMillis = nowMillis + WATCH_TIMEOUT_MILLIS;
    Overview.Builder overview =
        Overview.newBuilder()
            .setStrategy(orders.getSettings().getStrategy())
            .setDrift(drift)
            .addAllPlans(orders.getPlansList())
            .addAllAvoidableMisses(orders.getAvoidableMissesList());
    names.forEach(name -> overview.addNodes(gauges.of(name, nowMillis)));
    AttachedPodsOverview.addTo(overview, pools, name -> gauges.of(name, nowMillis));
    timeline.addTo(overview);
    requests.addTo(overview);
    return overview.build();
  }

  public Samples samples(long cursor, long nowMillis) {
    recordedUntilMillis = nowMillis + WATCH_TIMEOUT_MILLIS;
    return recentSamples.since(cursor);
  }
}
