package dev.shoal.analyzer.overview;

import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Overview;
import dev.shoal.fleet.v1.Samples;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.protocol.routing.ViewQueries;
import java.time.Instant;
import java.util.List;

/**
 * Looks on as nodes report and control gives its orders. Counters are always kept. Samples cost the
 * nodes something, so they are asked for only while someone watches. Not safe for several threads.
 */
public final class FleetOverviewBuilder {
  /** How long one request keeps the nodes sampling. */
  static final long ATTENTION = 10_000;

  private final NodeRateGauges gauges = new NodeRateGauges();
  private final FleetRateTimeline timeline = new FleetRateTimeline();
  private final BusiestRequestTypes requests = new BusiestRequestTypes();
  private final RecentSampleBuffer tape;
  private AnalyzerOrders orders = AnalyzerOrders.getDefaultInstance();
  private List<String> names = List.of();
  private String drift = "";
  private long watchedUntil;
  private long recordedUntil;
  private long fadedAt;

  /** {@code cursorsFrom} is above 0, and far from the cursors that any earlier leader gave. */
  public FleetOverviewBuilder(long cursorsFrom, long now) {
    tape = new RecentSampleBuffer(cursorsFrom);
    watchedUntil = now;
    recordedUntil = now;
    fadedAt = now;
  }

  /** Takes a report and the loop's answer to it, and returns the answer to give. */
  public Tracking report(NodeReport report, Tracking answer, long now) {
    if (!names.contains(report.getName())) {
      return answer;
    }
    gauges.record(report, now);
    if (now < watchedUntil) {
      requests.record(report);
    }
    if (now < recordedUntil) {
      tape.record(report);
    }
    return now < watchedUntil || now < recordedUntil
        ? answer.toBuilder().setFine(true).setWatched(true).build()
        : answer;
  }

  /** Takes control's orders and the loop's answer to them, and returns the answer to give. */
  public AnalyzerStatus sync(AnalyzerOrders next, AnalyzerStatus answer, long now, Instant wall) {
    orders = next;
    names = ViewQueries.active(next.getView()).stream().map(Member::getName).toList();
    drift = answer.getDrift().getMessage();
    gauges.retain(names);
    timeline.record(
        gauges.total(now),
        next.getActivePlan(),
        answer.getDrift().getReason(),
        wall.toEpochMilli() / 1000.0);
    requests.fade(now - fadedAt);
    fadedAt = now;
    if (now >= watchedUntil) {
      requests.clear();
    }
    if (now >= recordedUntil) {
      tape.clear();
    }
    return answer.toBuilder().setWatched(now < watchedUntil).build();
  }

  public Overview overview(long now) {
    watchedUntil = now + ATTENTION;
    Overview.Builder overview =
        Overview.newBuilder()
            .setStrategy(orders.getSettings().getStrategy())
            .setDrift(drift)
            .addAllPlans(orders.getPlansList())
            .addAllAvoidableMisses(orders.getAvoidableMissesList());
    names.forEach(name -> overview.addNodes(gauges.of(name, now)));
    timeline.addTo(overview);
    requests.addTo(overview);
    return overview.build();
  }

  public Samples samples(long cursor, long now) {
    recordedUntil = now + ATTENTION;
    return tape.since(cursor);
  }
}
