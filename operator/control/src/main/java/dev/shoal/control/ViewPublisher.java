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
 * Decides the next view. Members come and go at any time, and the slots of a failed one move at
 * once. Slots are handed over only in a settled fleet, so a giver always has what it is to give.
 */
final class ViewPublisher {
  /** Bounds the stored state while members cannot be told of new views. */
  private static final int MOST_OPEN_VIEWS = 16;

  /** Clears the ids of members that came and went unrecorded. */
  private static final int LOST_IDS = 1024;

  private static final int MOST_SLOTS_AT_ONCE = 256;
  private static final long COPIES_AT_ONCE = 250_000;

  private static final Comparator<Member> BY_ORDINAL =
      Comparator.comparingInt((Member member) -> member.getName().length())
          .thenComparing(Member::getName);

  private final NodeStatusTable sightings;
  private final FailureDetector failures;
  private final ViewFence fence;
  private final TrafficRamp warmUp;

  ViewPublisher(NodeStatusTable sightings) {
    this.sightings = sightings;
    failures = new FailureDetector(sightings);
    fence = new ViewFence(sightings);
    warmUp = new TrafficRamp(sightings);
  }

  StoredFleet next(StoredFleet stored, DesiredFleet desired, long now) {
    View view = stored.getView();
    Optional<View> later = laterViewInFleet(view);
    if (later.isPresent()) {
      return adopt(stored, later.get());
    }
    List<OpenView> open = fence.stillOpen(stored.getOpenViewsList());
    StoredFleet.Builder next = stored.toBuilder().clearOpenViews().addAllOpenViews(open);
    // A fleet with no stored view may still be running on one.
    if ((view.getNumber() == 0 && !sightings.allHaveHadTime(now))
        || open.size() >= MOST_OPEN_VIEWS) {
      return next.build();
    }
    View.Builder draft =
        view.toBuilder()
            .setNumber(view.getNumber() + 1)
            .setConsistency(desired.consistency())
            .setFencedThrough(fence.fencedThrough(view, open, now));
    if (!desired.httpRules().equals(view.getHttpRules())) {
      draft.setHttpRules(desired.httpRules());
    }
    // Snapshot mode has nodes of its own, so a change to or from it is the loss of every member.
    boolean snapshot = isSnapshot(desired.consistency());
    List<Member> members =
        isSnapshot(view.getConsistency()) == snapshot ? survivors(view, now) : new ArrayList<>();
    admit(members, next, snapshot, now);
    members.sort(BY_ORDINAL);
    draft.clearMembers().addAllMembers(warmUp.paced(members, view, desired.warmUp(), now));
    assignSlots(view, draft);
    if (!draft.getSlotsList().equals(view.getSlotsList())
        || !idsOf(members).containsAll(idsOf(view.getMembersList()))) {
      draft.setEpoch(draft.getNumber());
    }
    if (!draft.clone().setNumber(view.getNumber()).build().equals(view)) {
      next.setView(draft).addOpenViews(ViewFence.leftOpen(view));
    }
    return next.build();
  }

  private Optional<View> laterViewInFleet(View view) {
    return sightings.answers().values().stream()
        .map(NodeStatus::getView)
        .filter(theirs -> theirs.getNumber() > view.getNumber())
        .max(Comparator.comparingInt(View::getNumber));
  }

  /** Nodes are ahead only if the stored state was lost or restored from a backup. */
  private static StoredFleet adopt(StoredFleet stored, View view) {
    int lastId = view.getMembersList().stream().mapToInt(Member::getId).max().orElse(0);
    return stored.toBuilder()
        .setView(view)
        .setLastMemberId(Math.max(stored.getLastMemberId(), lastId) + LOST_IDS)
        .build();
  }

  private List<Member> survivors(View view, long now) {
    List<Member> suspects = failures.suspects(view, now);
    suspects.forEach(member -> failures.ban(member, now));
    boolean settled = sightings.isSettled(view);
    return view.getMembersList().stream()
        .filter(member -> !sightings.isGone(member) && !suspects.contains(member))
        .map(member -> updated(member, settled && !isHome(member, view)))
        .collect(Collectors.toCollection(ArrayList::new));
  }

  private Member updated(Member member, boolean hasHandedOver) {
    CandidateNode candidate = sightings.candidate(member.getName()).orElseThrow();
    Optional<NodeStatus> status = sightings.statusOf(member);
    MemberState state = member.getState();
    if (candidate.wanted() && status.filter(NodeStatus::getStopping).isEmpty()) {
      state = sightings.isAnswering(member.getName()) ? MEMBER_STATE_ACTIVE : state;
    } else if (state == MEMBER_STATE_ACTIVE) {
      state = MEMBER_STATE_DRAINING;
    } else if (hasHandedOver && status.filter(NodeStatus::getEvacuated).isPresent()) {
      state = MEMBER_STATE_DRAINED;
    }
    return member.toBuilder().setState(state).setHttpAddress(candidate.httpAddress()).build();
  }

  private void admit(List<Member> members, StoredFleet.Builder stored, boolean snapshot, long now) {
    Set<String> names = members.stream().map(Member::getName).collect(Collectors.toSet());
    for (NodeStatus node : sightings.answers().values()) {
      CandidateNode candidate = sightings.candidate(node.getName()).orElseThrow();
      if (!names.contains(node.getName())
          && members.size() < CacheApiLimits.NODES
          && candidate.wanted()
          && node.getSnapshot() == snapshot
          && !node.getStopping()
          && (node.getPinning().getPinned() || !node.getPinning().getRequired())
          && sightings.isAnswering(node.getName())
          && !failures.isBanned(node, now)) {
        stored.setLastMemberId(stored.getLastMemberId() + 1);
        members.add(
            Member.newBuilder()
                .setId(stored.getLastMemberId())
                .setName(node.getName())
                .setIncarnation(node.getIncarnation())
                .setGrpcAddress(candidate.grpcAddress())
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
      // There is nobody to hand over to.
      draft.clearSlots().getMembersBuilderList().forEach(it -> it.setState(MEMBER_STATE_DRAINED));
    } else if (failed || view.getSlotsCount() == 0) {
      draft.clearSlots().addAllSlots(RandomSlicer.adoptOrphans(next, present));
    } else if (sightings.isSettled(view)
        && ViewQueries.active(next).equals(ViewQueries.active(view))) {
      draft.clearSlots().addAllSlots(RandomSlicer.rebalance(next, slotsAtOnce()));
    }
  }

  /**
   * Nobody renews the leases of a slot in transit, so its copies are lost unless it arrives within
   * about two seconds. A step is sized to leave a cold or starved node time to spare.
   */
  private int slotsAtOnce() {
    long copies =
        sightings.answers().values().stream().mapToLong(it -> it.getUsage().getItems()).sum();
    return copies == 0
        ? WireHashes.SLOTS
        : Math.clamp(COPIES_AT_ONCE * WireHashes.SLOTS / copies, 1, MOST_SLOTS_AT_ONCE);
  }

  /** Whether no slot is left to move in a view that has slots. */
  static boolean isBalanced(View view) {
    return RandomSlicer.rebalance(view, 1).equals(view.getSlotsList());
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
