package dev.shoal.analyzer.overview;

import dev.shoal.fleet.v1.Overview;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.OptionalInt;

/** The last quarter of an hour: the fleet's rates each second, and its drifts and plans. */
final class FleetRateTimeline {
  private static final double KEPT_SECONDS = Duration.ofMinutes(15).toSeconds();

  /**
   * A little under a second. Updates come about every half second, so with a full second, one that
   * came slightly early would be skipped and the step would be 1.5 s.
   */
  private static final double MIN_STEP_SECONDS = 0.9;

  private final Deque<Overview.Moment> moments = new ArrayDeque<>();
  private final Deque<Overview.Mark> marks = new ArrayDeque<>();
  private OptionalInt plan = OptionalInt.empty();
  private String drift = "";

  /**
   * Records the rates, and marks any new drift or plan. A plan that is already in force at the
   * first call gets no mark, because the time at which it came is unknown.
   */
  void record(
      Overview.Moment.Builder rates, int activePlan, String driftReason, double epochSeconds) {
    // The wall clock may have been set back.
    moments.removeIf(moment -> moment.getTime() > epochSeconds);
    if (moments.isEmpty() || epochSeconds - moments.getLast().getTime() >= MIN_STEP_SECONDS) {
      moments.add(rates.setTime(epochSeconds).build());
    }
    if (!driftReason.isEmpty() && drift.isEmpty()) {
      marks.add(Overview.Mark.newBuilder().setTime(epochSeconds).setDrift(driftReason).build());
    }
    if (activePlan != 0 && activePlan != plan.orElse(activePlan)) {
      marks.add(Overview.Mark.newBuilder().setTime(epochSeconds).setPlan(activePlan).build());
    }
    drift = driftReason;
    plan = OptionalInt.of(activePlan);
    moments.removeIf(moment -> moment.getTime() < epochSeconds - KEPT_SECONDS);
    marks.removeIf(mark -> mark.getTime() < epochSeconds - KEPT_SECONDS);
  }

  void addTo(Overview.Builder overview) {
    overview.addAllMoments(moments).addAllMarks(marks);
  }
}
