package dev.shoal.control;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.StoredFleet;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.LeaseTimes;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/**
 * Adds the changes of the attached nodes to a draft of the next view, at a pace that leaves the
 * members undisturbed.
 */
final class AttachedViewChanges {
  private static final long MIN_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** A member that has not answered for this long may be about to fail over. */
  private static final long SUSPICION_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** A member that is still in the view after this long is cut off from fleet control alone. */
  private static final long SUSPICION_END_NANOS = TimeUnit.SECONDS.toNanos(15);

  private final NodeStatusTable members;
  private final AttachedNodeAdmission admission;
  private OptionalLong readyForFirstViewAtNanos = OptionalLong.empty();
  private OptionalLong changedAtNanos = OptionalLong.empty();

  AttachedViewChanges(NodeStatusTable members, NodeStatusTable attached) {
    this.members = members;
    admission = new AttachedNodeAdmission(attached);
  }

  /**
   * Completes the draft of the view that follows the stored one. The draft must already have every
   * change to the members and their slots.
   */
  void addTo(View.Builder draft, StoredFleet stored, long now) {
    View view = stored.getView();

    List<NodeStatus> statuses = statusesOf(draft);
    // A member of the first release would not answer attached nodes.
    if (draft.getConsistency() == Consistency.CONSISTENCY_SNAPSHOT
        || !statuses.stream().allMatch(NodeStatus::getServesAttached)) {
      draft.clearPools().clearAttachedOnlyViews();
    } else if (ViewFence.isCalm(stored) && isDue(now) && areMembersWell(draft.build(), now)) {
      admission.updatePools(draft, statuses, now);
    }
    if (draft.getLastAttachedId() == 0) {
      return;
    }
    if (!ignoringAttachedNodes(draft.build()).equals(ignoringAttachedNodes(view))) {
      draft.setLastFleetChange(draft.getNumber());
    } else if (!draft.getPoolsList().equals(view.getPoolsList())) {
      changedAtNanos = OptionalLong.of(now);
      draft.setLastFleetChange(AttachedNodes.lastFleetChange(view));
      // A member that has not answered may be of the first release, which counts every view.
      if (statuses.stream().filter(NodeStatus::getServesAttached).count()
          == draft.getMembersCount()) {
        draft.setAttachedOnlyViews(view.getAttachedOnlyViews() + 1);
      }
    }
  }

  /**
   * Returns whether the first view must wait. Attached nodes may have outlived an earlier fleet of
   * this name, and serve its copies until their heartbeat leases have run out.
   */
  boolean delaysFirstView(DesiredFleet desired, long now) {
    if (readyForFirstViewAtNanos.isEmpty() && !members.answers().isEmpty()) {
      readyForFirstViewAtNanos = OptionalLong.of(now);
    }
    return !desired.attached().isEmpty()
        && now - readyForFirstViewAtNanos.orElse(now)
            < LeaseTimes.atLeast(LeaseTimes.HEARTBEAT_LEASE_NANOS);
  }

  /** Returns the view without the fields that a change to the attached nodes alone would touch. */
  private static View ignoringAttachedNodes(View view) {
    return view.toBuilder().clearNumber().clearPools().clearLastAttachedId().build();
  }

  private List<NodeStatus> statusesOf(View.Builder draft) {
    return draft.getMembersList().stream()
        .flatMap(member -> members.statusOf(member).stream())
        .toList();
  }

  private boolean isDue(long now) {
    return changedAtNanos.isEmpty() || now - changedAtNanos.getAsLong() >= MIN_INTERVAL_NANOS;
  }

  /**
   * A fence is timed from no earlier than the closing of the view before the last, so a new view
   * just after a member has died would delay its failover. And without a majority it is more likely
   * fleet control that is cut off than the attached nodes.
   */
  private boolean areMembersWell(View view, long now) {
    int answering = 0;
    for (Member voter : ViewQueries.voters(view)) {
      if (members.hasAnsweredWithin(voter.getName(), SUSPICION_NANOS, now)) {
        answering++;
      } else if (members.failingNanos(voter, now) < SUSPICION_END_NANOS) {
        return false;
      }
    }
    return answering >= ViewQueries.majority(view);
  }
}
