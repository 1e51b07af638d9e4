package dev.shoal.control;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.OpenView;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.LeaseTimes;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.List;

/**
 * Knows when a home that was put out of the view can no longer be acting.
 *
 * <p>A home acts for {@link LeaseTimes#QUORUM_LEASE_NANOS} after a majority of its view
 * acknowledged it, and a member that has installed a later view acknowledges no earlier one. So a
 * view is closed once so many of its members have moved on, or are gone, that no majority remains.
 * When every view before a failure is closed and that time has passed, the failed homes have
 * stopped, and so have the leases that they granted. Failing to reach a member counts for nothing
 * here.
 */
final class ViewFence {
  private final NodeStatusTable sightings;
  private int timedFailure;
  private long standsAt;

  ViewFence(NodeStatusTable sightings) {
    this.sightings = sightings;
  }

  static OpenView leftOpen(View superseded) {
    return OpenView.newBuilder()
        .setNumber(superseded.getNumber())
        .addAllRemaining(ViewQueries.voters(superseded))
        .setMajority(ViewQueries.majority(superseded))
        .build();
  }

  /** Those of the views that are still open. */
  List<OpenView> stillOpen(List<OpenView> views) {
    return views.stream()
        .map(this::withoutLeavers)
        .filter(view -> view.getRemainingCount() >= view.getMajority())
        .toList();
  }

  /** The latest failure whose homes are known to have stopped. */
  int fencedThrough(View view, List<OpenView> open, long now) {
    int failure = view.getLastFailure();
    if (failure <= view.getFencedThrough()
        || open.stream().anyMatch(earlier -> earlier.getNumber() < failure)) {
      return view.getFencedThrough();
    }
    if (timedFailure != failure) {
      timedFailure = failure;
      standsAt = now + LeaseTimes.atLeast(LeaseTimes.QUORUM_LEASE_NANOS);
    }
    return now >= standsAt ? failure : view.getFencedThrough();
  }

  private OpenView withoutLeavers(OpenView view) {
    List<Member> remaining =
        view.getRemainingList().stream().filter(member -> !hasLeft(member, view)).toList();
    return view.toBuilder().clearRemaining().addAllRemaining(remaining).build();
  }

  private boolean hasLeft(Member member, OpenView view) {
    return sightings.isGone(member)
        || sightings
            .statusOf(member)
            .filter(it -> it.getViewNumber() > view.getNumber())
            .isPresent();
  }
}
