package dev.shoal.control;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.OpenView;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.LeaseTimes;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.List;

/**
 * Decides when a home that was removed from the view can no longer be acting, so that the new homes
 * of its slots may start. If both acted at once, a write at one would not invalidate the copies
 * that the other has granted.
 *
 * <p>A home may act only while it has a quorum lease, which lasts for {@link
 * LeaseTimes#QUORUM_LEASE_NANOS} after a majority of its view acknowledged it. A member that has
 * installed a later view acknowledges no earlier one. So a view is <em>closed</em> once so many of
 * its members have moved on, or have ended, that no majority remains, and until then it is
 * <em>open</em>. When every view before a failure is closed and the length of a quorum lease has
 * passed, the removed homes have stopped, and the leases that they granted have run out.
 *
 * <p>A member that merely cannot be reached still counts as remaining, because it may still be
 * acknowledging the old view.
 */
final class ViewFence {
  private final NodeStatusTable statuses;
  private int timedFailure;
  private long fencedAtNanos;

  ViewFence(NodeStatusTable statuses) {
    this.statuses = statuses;
  }

  /**
   * Returns the record of a view that has just been superseded, with all its voters still
   * remaining.
   */
  static OpenView leftOpen(View superseded) {
    return OpenView.newBuilder()
        .setNumber(superseded.getNumber())
        .addAllRemaining(ViewQueries.voters(superseded))
        .setMajority(ViewQueries.majority(superseded))
        .build();
  }

  /** Returns the views that are still open, each without the members that have left it since. */
  List<OpenView> stillOpen(List<OpenView> views) {
    return views.stream()
        .map(this::withoutLeavers)
        .filter(view -> view.getRemainingCount() >= view.getMajority())
        .toList();
  }

  /**
   * Returns the number of the latest view that recorded a failure and whose removed homes are known
   * to have stopped.
   */
  int fencedThrough(View view, List<OpenView> open, long now) {
    int failure = view.getLastFailure();
    if (failure <= view.getFencedThrough()
        || open.stream().anyMatch(earlier -> earlier.getNumber() < failure)) {
      return view.getFencedThrough();
    }
    if (timedFailure != failure) {
      timedFailure = failure;
      fencedAtNanos = now + LeaseTimes.atLeast(LeaseTimes.QUORUM_LEASE_NANOS);
    }
    return now >= fencedAtNanos ? failure : view.getFencedThrough();
  }

  private OpenView withoutLeavers(OpenView view) {
    List<Member> remaining =
        view.getRemainingList().stream().filter(member -> !hasLeft(member, view)).toList();
    return view.toBuilder().clearRemaining().addAllRemaining(remaining).build();
  }

  private boolean hasLeft(Member member, OpenView view) {
    return statuses.isGone(member)
        || statuses
            .statusOf(member)
            .filter(it -> it.getViewNumber() > view.getNumber())
            .isPresent();
  }
}
