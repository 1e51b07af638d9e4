package dev.shoal.control;

import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.TimeSince;
import java.util.NavigableMap;
import java.util.TreeMap;

/** When views were seen to be closed (see {@link ViewFence}). Every time errs towards the later. */
final class ViewClosings {
  private static final int MAX_VIEWS = 64;

  private final int inheritedView;
  private final NavigableMap<Integer, Long> closedAt = new TreeMap<>();

  /** By when the views that this instance never saw open had been closed. */
  private long inheritedNanos;

  private long forgottenNanos = Long.MIN_VALUE;

  /** Starts from the view that was stored when this instance of fleet control read the store. */
  ViewClosings(int inheritedView, long now) {
    this.inheritedView = inheritedView;
    inheritedNanos = now;
  }

  /**
   * Takes the nodes' word of when an earlier operator found all calm. A new leader then need not
   * wait out leases that ended long before it started.
   */
  void learnFrom(NodeStatusTable statuses) {
    for (NodeStatus status : statuses.answers().values()) {
      TimeSince calm = status.getAges().getCalm();
      if (calm.getNumber() != 0 && calm.getNumber() == inheritedView) {
        inheritedNanos = Math.min(inheritedNanos, statuses.timeOf(status, calm.getNanos()));
      }
    }
  }

  void onClosed(int view, long now) {
    closedAt.putIfAbsent(view, now);
    if (closedAt.size() > MAX_VIEWS) {
      forgottenNanos = Math.max(forgottenNanos, closedAt.pollFirstEntry().getValue());
    }
  }

  /** Returns by when every view before this one had been closed. None of them may still be open. */
  long allClosedBefore(int view) {
    return closedAt.headMap(view).values().stream()
        .reduce(Math.max(inheritedNanos, forgottenNanos), Math::max);
  }
}
