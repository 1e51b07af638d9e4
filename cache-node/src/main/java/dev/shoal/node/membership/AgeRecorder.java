package dev.shoal.node.membership;

import dev.shoal.fleet.v1.NodeAges;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/**
 * Keeps the times from which fleet control can tell when a failed member stopped acting. Only the
 * control loop uses it.
 */
final class AgeRecorder {
  /** A fence that has not been timed by then does without this node's word. */
  private static final long KEEP_DEPARTED_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final long startedAt;
  private final Map<Integer, Long> acknowledgedAt = new TreeMap<>();
  private int calmView;
  private long calmSince;

  AgeRecorder(long startedAt) {
    this.startedAt = startedAt;
  }

  void onAcknowledged(int member, long now) {
    acknowledgedAt.put(member, now);
  }

  void onCalm(int view, long now) {
    if (view > calmView) {
      calmView = view;
      calmSince = now;
    }
  }

  NodeAges report(IndexedView view, long now) {
    acknowledgedAt
        .entrySet()
        .removeIf(
            it -> view.member(it.getKey()) == null && now - it.getValue() > KEEP_DEPARTED_NANOS);
    NodeAges.Builder ages = NodeAges.newBuilder().setUptimeNanos(now - startedAt);
    acknowledgedAt.forEach((member, at) -> {
      if (view.member(member) == null) {
        ages.addAcknowledgedBuilder().setNumber(member).setNanos(now - at);
      }
    });
    if (calmView != 0) {
      ages.getCalmBuilder().setNumber(calmView).setNanos(now - calmSince);
    }
    return ages.build();
  }
}
