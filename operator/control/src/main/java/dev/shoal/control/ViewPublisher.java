package dev.shoal.control;

import static dev.shoal.fleet.v1.MemberState.MEMBER_STATE_ACTIVE;
import static dev.shoal.fleet.v1.MemberState.MEMBER_STATE_DRAINED;
import static dev.shoal.fleet.v1.MemberState.MEMBER_STATE_DRAINING;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.MemberState;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.OpenView;
import dev.shoal.fleet.v1.StoredFleet;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Decides the next view. Members may join and leave at any time, and the slots of a failed member
 * are reassigned at once. Slots are handed over between live members only when the fleet is
 * settled, so that a home is never asked to hand over a slot that it is still receiving.
 */
final class ViewPublisher {
  /**
   * No new view is made while this many earlier ones are open (see {@link ViewFence}). That bounds
   * the stored state while members cannot be told of new views.
   */
  private static final int MAX_OPEN_VIEWS = 16;

  /**
   * How many member ids to skip after the stored state was lost. Members may have joined and left
   * in the lost views, and their ids must not be used again.
   */
  private static final int IDS_SKIPPED_AFTER_LOSS = 1024;

  private static final int MAX_SLOTS_PER_STEP = 256;
  private static final long COPIES_PER_STEP = 250_000;

  private static final Comparator<Member> BY_ORDINAL =
      Comparator.comparingInt((Member member) -> member.getName().length())
          .thenComparing(Member::getName);

  private final NodeStatusTable statuses;
  private final FailureDetector failures;
  private ViewFence fence;
  private final TrafficRamp trafficRamp;
  private final AttachedViewChanges attachedChanges;
  private View viewCheckedForBalance = View.getDefaultInstance();
  private boolean balanced;

  ViewPublisher(NodeStatusTable statuses, NodeStatusTable attached) {
    attachedChanges = new AttachedViewChanges(statuses, attached);
    this.statuses = statuses;
    failures = new FailureDetector(statuses);
    fence = new ViewFence(statuses);
    trafficRamp = new TrafficRamp(statuses);
  }

  /** Forgets what was timed for a stored state that another writer has since replaced. */
  void onStateReloaded() {
    fence = new ViewFence(statuses);
  }

  StoredFleet next(StoredFleet stored, DesiredFleet desired, long now) {
    View view = stored.getView();
    Optional<View> later = laterViewInFleet(view);
    if (later.isPresent()) {
      onStateReloaded();
      return adopt(stored, later.get());
    }
    List<OpenView> open = fence.stillOpen(stored, now);
    StoredFleet.Builder next = stored.toBuilder().clearOpenViews().addAllOpenViews(open);
    // The stored view may have been lost while the nodes still run on it. So before making a first
    // view, give every node time to report the one that it has.
    if ((view.getNumber() == 0
            && (!statuses.allAnsweredOrTimedOut(now)
                || attachedChanges.delaysFirstView(desired, now)))
        || open.size() >= MAX_OPEN_VIEWS) {
      return next.build();
    }
    View.Builder draft =
        view.toBuilder().setNumber(view.getNumber() + 1).setConsistency(desired.consistency());
    fence.advance(draft, open, now);
    if (!desired.httpRules().equals(view.getHttpRules())) {
      draft.setHttpRules(desired.httpRules());
    }
    // A node is started either for Snapshot mode or for the other modes, so a change to or from
    // Snapshot mode replaces every member.
    boolean snapshot = isSnapshot(desired.consistency());
    List<Member> members =
        isSnapshot(view.getConsistency()) == snapshot ? survivors(view, now) : new ArrayList<>();
    admit(members, next, snapshot, now);
    members.sort(BY_ORDINAL);
    draft
        .clearMembers()
        .addAllMembers(trafficRamp.withRampedShares(members, view, desired.warmUp(), now));
    assignSlots(view, draft);
    if (!draft.getSlotsList().equals(view.getSlotsList())
        || !idsOf(members).containsAll(idsOf(view.getMembersList()))) {
      draft.setEpoch(draft.getNumber());
    }
    attachedChanges.addTo(draft, next.build(), now);
    if (!draft.clone().setNumber(view.getNumber()).build().equals(view)) {
      next.setView(draft).addOpenViews(fence.supersede(view, draft.build()));
    }
    return next.build();
  }

  private Optional<View> laterViewInFleet(View view) {
    return statuses.answers().values().stream()
        .map(NodeStatus::getView)
        .filter(theirs -> theirs.getNumber() > view.getNumber())
        .max(Comparator.comparingInt(View::getNumber));
  }

  /**
   * Takes over a view that a node reported. Nodes are ahead of the store only if the stored state
   * was lost or restored from a backup.
   */
  private static StoredFleet adopt(StoredFleet stored, View view) {
    int lastId = view.getMembersList().stream().mapToInt(Member::getId).max().orElse(0);
    return stored.toBuilder()
        .setView(view)
        .setLastMemberId(Math.max(stored.getLastMemberId(), lastId) + IDS_SKIPPED_AFTER_LOSS)
        .build();
  }

  private List<Member> survivors(View view, long now) {
    List<Member> suspects = failures.suspects(view, now);
    suspects.forEach(member -> failures.ban(member, now));
    boolean settled = statuses.isSettled(view);
    return view.getMembersList().stream()
        .filter(member -> !statuses.isGone(member) && !suspects.contains(member))
        .map(member -> updated(member, settled && !isHome(member, view)))
        .collect(Collectors.toCollection(ArrayList::new));
  }

  private Member updated(Member member, boolean hasHandedOver) {
    CandidateNode candidate = statuses.candidate(member.getName()).orElseThrow();
    Optional<NodeStatus> status = statuses.statusOf(member);
    MemberState state = member.getState();
    if (candidate.wanted() && status.filter(NodeStatus::getStopping).isEmpty()) {
      state = statuses.isAnswering(member.getName()) ? MEMBER_STATE_ACTIVE : state;
    } else if (state == MEMBER_STATE_ACTIVE) {
      state = MEMBER_STATE_DRAINING;
    } else if (hasHandedOver && status.filter(NodeStatus::getEvacuated).isPresent()) {
      state = MEMBER_STATE_DRAINED;
    }
    return member.toBuilder()
        .setState(state)
        .setHttpAddress(candidate.httpAddress())
        .setZone(candidate.zone())
        .build();
  }

  private void admit(List<Member> members, StoredFleet.Builder stored, boolean snapshot, long now) {
    Set<String> names = members.stream().map(Member::getName).collect(Collectors.toSet());
    for (NodeStatus node : statuses.answers().values()) {
      CandidateNode candidate = statuses.candidate(node.getName()).orElseThrow();
      if (!names.contains(node.getName())
          && members.size() < CacheApiLimits.NODES
          && candidate.wanted()
          && !node.getAttached()
          && node.getSnapshot() == snapshot
          && !node.getStopping()
          && !node.getWarmingUp()
          && (node.getPinning().getPinned() || !node.getPinning().getRequired())
          && statuses.isAnswering(node.getName())
          && !failures.isBanned(node, now)) {
        stored.setLastMemberId(stored.getLastMemberId() + 1);
        members.add(
            Member.newBuilder()
                .setId(stored.getLastMemberId())
                .setName(node.getName())
                .setIncarnation(node.getIncarnation())
                .setGrpcAddress(candidate.grpcAddress())
                .setZone(candidate.zone())
                .setHttpAddress(candidate.httpAddress())
                .build());
      }
    }
  }

  private void assignSlots(View view, View.Builder draft) {
    View next = draft.build();
    Set<Integer> present = idsOf(next.getMembersList());
    boolean failed =
        ViewQueries.voters(view).stream().anyMatch(it -> !present.contains(it.getId()));
    boolean nobodyActive = ViewQueries.active(next).isEmpty();
    if (failed || (nobodyActive && view.getSlotsCount() > 0)) {
      draft.setLastFailure(next.getNumber());
    }
    if (nobodyActive) {
      // No active member could take the slots, so the draining members need not wait.
      draft.clearSlots().getMembersBuilderList().forEach(it -> it.setState(MEMBER_STATE_DRAINED));
    } else if (failed || view.getSlotsCount() == 0) {
      draft.clearSlots().addAllSlots(RandomSlicer.adoptOrphans(next, present));
    } else if (statuses.isSettled(view)
        && ViewQueries.active(next).equals(ViewQueries.active(view))
        && !isBalanced(view)) {
      draft.clearSlots().addAllSlots(RandomSlicer.rebalance(next, slotsPerStep()));
    }
  }

  /**
   * Returns how many slots one member may give or take in one view. Nobody renews the leases of a
   * slot in transit, so its copies are lost unless it arrives within about two seconds. A step is
   * sized so that even a node that has just started, or is short of CPU, has time to spare.
   */
  private int slotsPerStep() {
    long copies =
        statuses.answers().values().stream().mapToLong(it -> it.getUsage().getItems()).sum();
    return copies == 0
        ? WireHashes.SLOTS
        : Math.clamp(COPIES_PER_STEP * WireHashes.SLOTS / copies, 1, MAX_SLOTS_PER_STEP);
  }

  /** Whether no slot is left to move in a view that has slots. */
  boolean isBalanced(View view) {
    if (!viewCheckedForBalance.equals(view)) {
      viewCheckedForBalance = view;
      balanced = RandomSlicer.rebalance(view, 1).equals(view.getSlotsList());
    }
    return balanced;
  }

  private static boolean isSnapshot(Consistency mode) {
    return mode == Consistency.CONSISTENCY_SNAPSHOT;
  }

  private static Set<Integer> idsOf(List<Member> members) {
    return members.stream().map(Member::getId).collect(Collectors.toSet());
  }

  private static boolean isHome(Member member, View view) {
    return view.getSlotsList().stream().anyMatch(range -> range.getHome() == member.getId());
  }
}
