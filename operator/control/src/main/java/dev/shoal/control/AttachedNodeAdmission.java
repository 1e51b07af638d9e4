package dev.shoal.control;

import dev.shoal.fleet.v1.AttachedPool;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.MemberState;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/**
 * Decides which attached nodes are in the next view, and in which pool and seat. No choice here can
 * cause a stale read: a home waits out the lease of a holder that is no longer in its view.
 */
final class AttachedNodeAdmission {
  /** A node is removed once fleet control or the members have not reached it for this long. */
  private static final long UNREACHABLE_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** A longer gap between updates means that the members were unwell, which is no node's fault. */
  private static final long MAX_UPDATE_GAP_NANOS = TimeUnit.SECONDS.toNanos(3);

  /**
   * A free seat is kept for a replacement pod until its pool has not changed for this long. The
   * node in the highest seat then moves to it, so that the seats of a pool of n are 0 to n-1.
   */
  private static final long SEAT_KEPT_NANOS = TimeUnit.MINUTES.toNanos(1);

  private record PoolKey(String revision, String zone) {}

  private record PoolDraft(PoolKey key, AttachedPool before, List<Member> nodes) {}

  private final NodeStatusTable statuses;

  /** When each view that is the latest change of some pool was first seen. */
  private final Map<Integer, Long> changeSeenAtNanos = new HashMap<>();

  private final Map<Integer, Long> notServingSinceNanos = new HashMap<>();
  private long updatedAtNanos;

  AttachedNodeAdmission(NodeStatusTable statuses) {
    this.statuses = statuses;
  }

  /** Replaces the pools in a draft of the next view, which already has its number and its rules. */
  void updatePools(View.Builder draft, List<NodeStatus> members, long now) {
    timeNodesThatDoNotServe(draft.build(), now);
    boolean byZone = draft.getHttpRules().getPreferOwnZone();
    List<PoolDraft> pools = new ArrayList<>();
    List<Member> unseated = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (AttachedPool before : draft.getPoolsList()) {
      PoolDraft pool =
          new PoolDraft(
              new PoolKey(before.getRevision(), before.getZone()), before, new ArrayList<>());
      pools.add(pool);
      for (Member node : before.getNodesList()) {
        if (!hasLeft(node, now)) {
          Member next = updated(node);
          boolean moves = ViewQueries.isActive(next) && !keyOf(next, byZone).equals(pool.key());
          (moves ? unseated : pool.nodes()).add(next);
          names.add(node.getName());
        }
      }
    }
    int room = roomIn(members);
    for (NodeStatus status : statuses.answers().values()) {
      if (names.size() < room && mayJoin(status) && names.add(status.getName())) {
        unseated.add(admit(status, draft, members));
      }
    }
    unseated.forEach(node -> seat(node, keyOf(node, byZone), pools));
    pools.removeIf(pool -> pool.nodes().isEmpty());
    changeSeenAtNanos
        .keySet()
        .retainAll(pools.stream().map(it -> it.before().getLastChange()).toList());
    draft.clearPools();
    pools.forEach(pool -> draft.addPools(finish(pool, draft.getNumber(), now)));
  }

  private void timeNodesThatDoNotServe(View view, long now) {
    Set<Integer> notServing =
        AttachedNodes.all(view).stream()
            .filter(node -> statuses.statusOf(node).filter(it -> !it.getServing()).isPresent())
            .map(Member::getId)
            .collect(Collectors.toSet());
    notServingSinceNanos
        .keySet()
        .retainAll(now - updatedAtNanos > MAX_UPDATE_GAP_NANOS ? Set.of() : notServing);
    notServing.forEach(id -> notServingSinceNanos.putIfAbsent(id, now));
    updatedAtNanos = now;
  }

  private static int roomIn(List<NodeStatus> members) {
    return members.stream()
        .mapToInt(NodeStatus::getMaxAttachedNodes)
        .filter(max -> max > 0)
        .reduce(CacheApiLimits.ATTACHED_NODES, Math::min);
  }

  /**
   * Returns an id that no member has seen. A fleet's first one is chosen at random, so that a late
   * message between nodes that have outlived an earlier fleet is not taken for one of this fleet's.
   */
  private static int nextId(View.Builder draft, List<NodeStatus> members) {
    int last =
        members.stream()
            .mapToInt(NodeStatus::getLastAttachedId)
            .reduce(draft.getLastAttachedId(), Math::max);
    return last != 0
        ? last + 1
        : AttachedNodes.FIRST_ID
            + Math.floorMod(draft.getMembers(0).getIncarnation(), AttachedNodes.FIRST_ID / 2);
  }

  private boolean hasLeft(Member node, long now) {
    return statuses.isGone(node)
        || now - notServingSinceNanos.getOrDefault(node.getId(), now) >= UNREACHABLE_TIMEOUT_NANOS
        || statuses.failingNanos(node, now) >= UNREACHABLE_TIMEOUT_NANOS
        || (!ViewQueries.isActive(node)
            && statuses.statusOf(node).filter(NodeStatus::getEvacuated).isPresent());
  }

  private Member updated(Member node) {
    CandidateNode candidate = statuses.candidate(node.getName()).orElseThrow();
    Member.Builder next =
        node.toBuilder().setHttpAddress(candidate.httpAddress()).setZone(candidate.zone());
    if (!candidate.wanted()
        || statuses.statusOf(node).filter(NodeStatus::getStopping).isPresent()) {
      next.setState(MemberState.MEMBER_STATE_DRAINING);
    }
    return next.build();
  }

  private boolean mayJoin(NodeStatus status) {
    return status.getAttached()
        && !status.getStopping()
        && !status.getWarmingUp()
        && statuses.isAnswering(status.getName())
        && statuses.candidate(status.getName()).orElseThrow().wanted();
  }

  private Member admit(NodeStatus status, View.Builder draft, List<NodeStatus> members) {
    draft.setLastAttachedId(nextId(draft, members));
    return updated(
        Member.newBuilder()
            .setId(draft.getLastAttachedId())
            .setName(status.getName())
            .setIncarnation(status.getIncarnation())
            .setGrpcAddress(statuses.candidate(status.getName()).orElseThrow().grpcAddress())
            .build());
  }

  private PoolKey keyOf(Member node, boolean byZone) {
    return new PoolKey(
        statuses.candidate(node.getName()).orElseThrow().revision(), byZone ? node.getZone() : "");
  }

  /** Puts the node in the first pool of its kind that has a free seat, or else in a new one. */
  private static void seat(Member node, PoolKey key, List<PoolDraft> pools) {
    for (PoolDraft pool : pools) {
      if (pool.key().equals(key) && lowestFreeSeat(pool.nodes()) < CacheApiLimits.POOL_NODES) {
        pool.nodes().add(inSeat(node, lowestFreeSeat(pool.nodes())));
        return;
      }
    }
    pools.add(
        new PoolDraft(
            key, AttachedPool.getDefaultInstance(), new ArrayList<>(List.of(inSeat(node, 0)))));
  }

  private AttachedPool finish(PoolDraft pool, int viewNumber, long now) {
    AttachedPool before = pool.before();
    List<Member> nodes = pool.nodes();
    nodes.sort(Comparator.comparingInt(Member::getId));
    if (nodes.equals(before.getNodesList())
        && now - changeSeenAtNanos.computeIfAbsent(before.getLastChange(), _ -> now)
            >= SEAT_KEPT_NANOS) {
      fillFreeSeats(nodes);
    }
    return nodes.equals(before.getNodesList())
        ? before
        : AttachedPool.newBuilder()
            .setRevision(pool.key().revision())
            .setZone(pool.key().zone())
            .setLastChange(viewNumber)
            .addAllNodes(nodes)
            .build();
  }

  private static void fillFreeSeats(List<Member> nodes) {
    long active = nodes.stream().filter(ViewQueries::isActive).count();
    for (int i = 0; i < nodes.size(); i++) {
      Member node = nodes.get(i);
      if (ViewQueries.isActive(node) && node.getSeat() >= active) {
        nodes.set(i, inSeat(node, lowestFreeSeat(nodes)));
      }
    }
  }

  /** A draining node's seat is free. */
  private static int lowestFreeSeat(List<Member> nodes) {
    BitSet taken = new BitSet();
    nodes.stream().filter(ViewQueries::isActive).forEach(node -> taken.set(node.getSeat()));
    return taken.nextClearBit(0);
  }

  private static Member inSeat(Member node, int seat) {
    return node.toBuilder().setSeat(seat).build();
  }
}
