package dev.shoal.control;

import static java.util.Objects.requireNonNull;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.OpenView;
import dev.shoal.fleet.v1.StoredFleet;
import dev.shoal.fleet.v1.TimeSince;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.LeaseTimes;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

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
 *
 * <p>Each failure has a timer of its own. It runs from the last acknowledgement that can have
 * renewed a removed home's lease, which is usually seconds before the failure was noticed. Where
 * the members cannot say when that was, it runs from when the view was seen to be closed.
 */
final class ViewFence {
  private static final long QUORUM_WAIT_NANOS = LeaseTimes.atLeast(LeaseTimes.QUORUM_LEASE_NANOS);
  private static final long HEARTBEAT_WAIT_NANOS =
      LeaseTimes.atLeast(LeaseTimes.HEARTBEAT_LEASE_NANOS);
  private static final long UNKNOWN = Long.MAX_VALUE;

  /** A view that removed homes, which is not yet fenced. */
  private static final class PendingFailure {
    final int number;

    /** The view that it replaced, and the voters of that view that it removed. */
    final View superseded;

    final List<Member> removed;

    /**
     * Other members may have been home to the lost slots in the views before this one. They are
     * taken to have acted for as long as those views' quorum leases could last.
     */
    final int earlierHomesBefore;

    /**
     * The earliest known times by which the removed homes had stopped, and their holders lapsed.
     */
    long stoppedBy = UNKNOWN;

    long lapsedBy = UNKNOWN;

    PendingFailure(int number, View superseded, List<Member> removed, int earlierHomesBefore) {
      this.number = number;
      this.superseded = superseded;
      this.removed = removed;
      this.earlierHomesBefore = earlierHomesBefore;
    }
  }

  private final NodeStatusTable statuses;
  private final List<PendingFailure> failures = new ArrayList<>();
  private @Nullable ViewClosings closings;

  /** The latest view that handed slots over, or else the first that this instance saw. */
  private int latestHandover;

  /** By when the homes of all the failures that this instance has fenced had stopped. */
  private long stoppedBy = Long.MIN_VALUE;

  ViewFence(NodeStatusTable statuses) {
    this.statuses = statuses;
  }

  static boolean isCalm(StoredFleet stored) {
    return stored.getOpenViewsCount() == 0
        && stored.getView().getFencedThrough() >= stored.getView().getLastFailure();
  }

  /**
   * Notes that a view is about to be replaced. Returns its record as an open view, with all its
   * voters still remaining.
   */
  OpenView supersede(View superseded, View next) {
    if (next.getLastFailure() == next.getNumber()) {
      List<Integer> staying = ViewQueries.voters(next).stream().map(Member::getId).toList();
      List<Member> removed =
          ViewQueries.voters(superseded).stream()
              .filter(it -> !staying.contains(it.getId()))
              .toList();
      failures.add(new PendingFailure(next.getNumber(), superseded, removed, latestHandover));
    } else if (!next.getSlotsList().equals(superseded.getSlotsList())) {
      latestHandover = next.getNumber();
    }
    return OpenView.newBuilder()
        .setNumber(superseded.getNumber())
        .addAllRemaining(ViewQueries.voters(superseded))
        .setMajority(ViewQueries.majority(superseded))
        .build();
  }

  /** Returns the views that are still open, each without the members that have left it since. */
  List<OpenView> stillOpen(StoredFleet stored, long now) {
    View view = stored.getView();
    if (closings == null) {
      closings = new ViewClosings(view.getNumber(), now);
      latestHandover = view.getNumber();
      if (view.getLastFailure() > view.getFencedThrough()) {
        failures.add(
            new PendingFailure(view.getLastFailure(), view, List.of(), view.getLastFailure()));
      }
    }
    // A failure is kept until the view that fences it is stored, and dropped if its own never was.
    failures.removeIf(it -> it.number <= view.getFencedThrough() || it.number > view.getNumber());
    latestHandover = Math.min(latestHandover, view.getNumber());
    closings.learnFrom(statuses);
    List<OpenView> open = new ArrayList<>();
    for (OpenView earlier : stored.getOpenViewsList()) {
      OpenView left = withoutLeavers(earlier);
      if (left.getRemainingCount() >= left.getMajority()) {
        open.add(left);
      } else {
        closings.onClosed(left.getNumber(), now);
      }
    }
    return open;
  }

  /**
   * Marks as fenced in the next view each failure whose removed homes are known to have stopped.
   */
  void advance(View.Builder draft, List<OpenView> open, long now) {
    boolean earlierAreFenced = true;
    for (PendingFailure failure : failures) {
      if (open.stream().anyMatch(earlier -> earlier.getNumber() < failure.number)) {
        return;
      }
      time(failure, requireNonNull(closings));
      earlierAreFenced &= now >= failure.lapsedBy;
      if (earlierAreFenced) {
        stoppedBy = Math.max(stoppedBy, failure.stoppedBy);
        draft
            .setFencedThrough(failure.number)
            .setFailedHomesStopped(
                TimeSince.newBuilder().setNumber(failure.number).setNanos(now - stoppedBy));
      }
    }
  }

  private void time(PendingFailure failure, ViewClosings closings) {
    long stopped = closings.allClosedBefore(failure.earlierHomesBefore) + QUORUM_WAIT_NANOS;
    long lapsed = stopped;
    for (Member home : failure.removed) {
      long acknowledged =
          Math.clamp(
              lastMajorityFor(home, failure.superseded),
              closings.allClosedBefore(failure.superseded.getNumber()),
              closings.allClosedBefore(failure.number));
      long leaseEnd = acknowledged + QUORUM_WAIT_NANOS;
      long ended = statuses.endedBy(home).orElse(leaseEnd);
      stopped = Math.max(stopped, Math.min(leaseEnd, ended));
      lapsed = Math.max(lapsed, Math.min(leaseEnd, ended + HEARTBEAT_WAIT_NANOS));
    }
    failure.stoppedBy = Math.min(failure.stoppedBy, stopped);
    failure.lapsedBy = Math.min(failure.lapsedBy, lapsed);
  }

  /** Returns a time after which no majority of the view has acknowledged the home. */
  private long lastMajorityFor(Member home, View view) {
    long[] times =
        ViewQueries.voters(view).stream()
            .mapToLong(voter -> lastAcknowledgement(voter, home))
            .sorted()
            .toArray();
    return times[times.length - ViewQueries.majority(view)];
  }

  /** A voter reports its last acknowledgement only once it has a view without the home. */
  private long lastAcknowledgement(Member voter, Member home) {
    NodeStatus status = statuses.statusOf(voter).orElse(NodeStatus.getDefaultInstance());
    for (TimeSince acknowledged : status.getAges().getAcknowledgedList()) {
      if (acknowledged.getNumber() == home.getId()) {
        return statuses.timeOf(status, acknowledged.getNanos());
      }
    }
    return statuses.endedBy(voter).orElse(UNKNOWN);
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
