package dev.shoal.node.membership;

import dev.shoal.fleet.v1.AttachedPool;
import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Grant;
import dev.shoal.fleet.v1.Heartbeat;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.fleet.v1.View;
import dev.shoal.memory.SlotLeases;
import dev.shoal.node.store.ClockReading;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.LeaseTimes;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/**
 * Installs views, and exchanges the heartbeats that renew this node's quorum lease and its
 * heartbeat leases. The control loop drives it, and any thread may call {@link #quorumLease}. It
 * keeps three rules:
 *
 * <ul>
 *   <li>The quorum lease lasts for {@link LeaseTimes#QUORUM_LEASE_NANOS} from when the node sent
 *       the heartbeats that a majority of its view has answered. An answer from a member with a
 *       later view does not count. By installing a view, a member thus promises to stop supporting
 *       homes that act under earlier ones.
 *   <li>A heartbeat lease that the node grants never outlasts its own quorum lease.
 *   <li>A heartbeat lease that the node holds is counted from when it asked for it, so a delayed
 *       answer cannot lengthen it.
 * </ul>
 *
 * <p>An attached node sends heartbeats to the members and gets none. Its answers therefore never
 * count towards a majority. It has no slots, so its quorum lease only says that it is in touch.
 */
public final class MembershipProtocol {
  private static final long HEARTBEAT_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  /**
   * Heartbeats are sent this often while some slot has no lease shortly after a change of view,
   * because that slot's copies cannot be served until one arrives.
   */
  private static final long EAGER_HEARTBEAT_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private static final long EAGER_PERIOD_NANOS = TimeUnit.SECONDS.toNanos(2);

  /**
   * A silent peer's slots cannot be taken over before its quorum lease has ended, so reporting it
   * any sooner would only turn more pauses into failovers.
   */
  private static final long SILENCE_TIMEOUT_NANOS = LeaseTimes.QUORUM_LEASE_NANOS;

  /**
   * A new member gets this much longer before it is reported as silent, because a process that has
   * just started may be slow to answer.
   */
  private static final long FIRST_ANSWER_GRACE_NANOS = TimeUnit.SECONDS.toNanos(6);

  private static final class Peer {
    long acknowledgedAt = ClockReading.NEVER;
    int viewNumber;

    /**
     * How long the peer has been silent. It grows with each heartbeat sent rather than with the
     * clock, so that a pause of this node does not make its peers look silent.
     */
    long unansweredNanos = -FIRST_ANSWER_GRACE_NANOS;
  }

  private final long incarnation;
  private final HeldHeartbeatLeases leases;
  private final AgeRecorder ages;
  private final GrantedHeartbeatLeases grants;
  private final FreeSpaceTable freeSpace = new FreeSpaceTable();
  private final BiConsumer<Member, Envelope> network;
  private final Map<Integer, Peer> peers = new TreeMap<>();
  private volatile QuorumLease quorumLease;
  private long installedAt;
  private int lastAttachedId;

  /** Once no slot is withheld, none is until the view changes. */
  private boolean coversEverySlot;

  private long nextHeartbeat = ClockReading.NEVER;

  public MembershipProtocol(
      long incarnation,
      SlotLeases leases,
      int partitions,
      BiConsumer<Member, Envelope> network,
      long now) {
    this.incarnation = incarnation;
    this.leases = new HeldHeartbeatLeases(leases);
    ages = new AgeRecorder(now);
    this.network = network;
    grants = new GrantedHeartbeatLeases(partitions);
    quorumLease =
        new QuorumLease(
            new IndexedView(View.getDefaultInstance(), incarnation), ClockReading.NEVER);
  }

  public QuorumLease quorumLease() {
    return quorumLease;
  }

  public GrantedHeartbeatLeases grants() {
    return grants;
  }

  public FreeSpaceTable freeSpace() {
    return freeSpace;
  }

  /** Installs the view, unless its number is no higher than that of the current one. */
  public void install(View view, long now) {
    if (view.getNumber() > view().number()) {
      replaceView(view, /* otherFleet= */ false, now);
    }
  }

  /**
   * Installs the view on an attached node. Such a node can outlive its fleet, and a new fleet
   * counts its views and ids from the start. So a view that has none of the current one's members
   * is installed whatever its number, and all copies are given up.
   */
  public void installAsAttached(View view, long now) {
    if (view.getMembersCount() > 0 && !ViewQueries.shareAMember(view, view().message())) {
      replaceView(view, /* otherFleet= */ true, now);
    } else {
      install(view, now);
    }
  }

  private void replaceView(View view, boolean otherFleet, long now) {
    IndexedView next = new IndexedView(view, incarnation);
    long quorumLeaseUntil = quorumLease.expiresAtNanos();
    if (otherFleet || next.self() != view().self()) {
      // This process has a new member id, or none. The fleet has forgotten the copies and leases
      // that it had under the old id, so none of them may be used.
      leases.revokeAll();
      peers.clear();
      quorumLeaseUntil = ClockReading.NEVER;
    }
    peers.keySet().removeIf(id -> next.member(id) == null);
    freeSpace.forgetDeparted(next);
    quorumLease = new QuorumLease(next, quorumLeaseUntil);
    installedAt = now;
    lastAttachedId = Math.max(lastAttachedId, view.getLastAttachedId());
    coversEverySlot = false;
    nextHeartbeat = ClockReading.NEVER;
  }

  /** Notes fleet control's word that all before this view is closed and fenced. */
  public void onCalm(int viewNumber, long now) {
    ages.onCalm(viewNumber, now);
  }

  public void tick(long now) {
    IndexedView view = view();
    if (now < nextHeartbeat || !view.isMember()) {
      return;
    }
    boolean eager = now - installedAt < EAGER_PERIOD_NANOS && !holdsEveryLease(now);
    long interval = eager ? EAGER_HEARTBEAT_INTERVAL_NANOS : HEARTBEAT_INTERVAL_NANOS;
    nextHeartbeat = now + interval;
    grants.forgetDeparted(view, now);
    for (Member member : view.message().getMembersList()) {
      Peer peer = peer(member.getId());
      peer.unansweredNanos += interval;
      Heartbeat.Builder heartbeat =
          Heartbeat.newBuilder().setAskedAt(now).setViewNumber(view.number());
      // Fleet control normally sends each view to every member. Attach the view only for a peer
      // that still lacks it after a heartbeat interval.
      if (!view.isAttached()
          && peer.viewNumber < view.number()
          && now - installedAt >= HEARTBEAT_INTERVAL_NANOS) {
        heartbeat.setView(view.message());
      }
      send(member, view.envelopeTo(member).setHeartbeat(heartbeat).build(), now);
    }
  }

  public void receive(Envelope envelope, long now) {
    if (envelope.getToIncarnation() == incarnation && envelope.getHeartbeat().hasView()) {
      install(envelope.getHeartbeat().getView(), now);
    }
    Member from = view().member(envelope.getFrom());
    if (from == null || !view().accepts(envelope)) {
      return;
    }
    if (envelope.hasHeartbeat() && !view().isAttached()) {
      answer(from, envelope.getHeartbeat(), now);
    } else if (envelope.hasGrant()) {
      install(envelope.getGrant().getView(), now);
      accept(from, envelope.getGrant(), now);
    }
  }

  /** Returns a status with the fields that concern membership filled in. */
  public NodeStatus.Builder status(long now) {
    List<Integer> silent = new ArrayList<>(peers.keySet());
    silent.removeIf(id -> peer(id).unansweredNanos < SILENCE_TIMEOUT_NANOS);
    return NodeStatus.newBuilder()
        .setIncarnation(incarnation)
        .setViewNumber(view().number())
        .setLastAttachedId(lastAttachedId)
        .setServing(quorumLease.isLive(now))
        .setSettled(withheldSlots().isEmpty() && holdsEveryLease(now))
        .setAges(ages.report(view(), now))
        .addAllSilentMembers(silent);
  }

  private void answer(Member asker, Heartbeat heartbeat, long now) {
    Grant.Builder grant =
        grants
            .grant(asker.getId(), quorumLease.expiresAtNanos(), now)
            .setAskedAt(heartbeat.getAskedAt())
            .setFreeBytes(freeSpace.ownFreeBytes())
            .addAllWithheldSlots(withheldSlots());
    if (AttachedNodes.isAttached(asker.getId())) {
      AttachedPool pool = view().poolOf(asker.getId());
      grant.setViewNumber(AttachedNodes.numberFor(view().message(), pool));
      if (heartbeat.getViewNumber() < grant.getViewNumber()) {
        grant.setView(AttachedNodes.partFor(view().message(), pool));
      }
    } else {
      Peer peer = peer(asker.getId());
      peer.viewNumber = Math.max(peer.viewNumber, heartbeat.getViewNumber());
      ages.onAcknowledged(asker.getId(), now);
      grant.setViewNumber(view().number());
    }
    send(asker, view().envelopeTo(asker).setGrant(grant).build(), now);
  }

  private void accept(Member home, Grant grant, long now) {
    Peer peer = peer(home.getId());
    peer.unansweredNanos = 0;
    freeSpace.record(home.getId(), grant.getFreeBytes());
    peer.viewNumber = Math.max(peer.viewNumber, grant.getViewNumber());
    if (grant.getViewNumber() > view().number()) {
      return;
    }
    peer.acknowledgedAt = Math.max(peer.acknowledgedAt, grant.getAskedAt());
    renewQuorumLease();
    leases.accept(view().message(), home.getId(), grant, now);
  }

  private void renewQuorumLease() {
    View view = view().message();
    long[] acknowledged =
        ViewQueries.voters(view).stream()
            .mapToLong(member -> peer(member.getId()).acknowledgedAt)
            .filter(at -> at != ClockReading.NEVER)
            .sorted()
            .toArray();
    int oldestNeeded = acknowledged.length - ViewQueries.majority(view);
    if (oldestNeeded >= 0) {
      long until = acknowledged[oldestNeeded] + LeaseTimes.QUORUM_LEASE_NANOS;
      quorumLease = new QuorumLease(view(), Math.max(until, quorumLease.expiresAtNanos()));
    }
  }

  private List<Integer> withheldSlots() {
    if (coversEverySlot) {
      return List.of();
    }
    List<Integer> withheld = new ArrayList<>();
    for (SlotRange range : view().message().getSlotsList()) {
      if (range.getHome() == view().self()) {
        for (int slot = range.getFirst(); slot <= range.getLast(); slot++) {
          if (!grants.covers(slot, range)) {
            withheld.add(slot);
          }
        }
      }
    }
    coversEverySlot = withheld.isEmpty();
    return withheld;
  }

  /** Returns whether every slot's lease will still be live one heartbeat interval from now. */
  private boolean holdsEveryLease(long now) {
    return leases.areAllLiveAt(now + HEARTBEAT_INTERVAL_NANOS);
  }

  private void send(Member to, Envelope envelope, long now) {
    if (to.getId() == view().self()) {
      receive(envelope, now);
    } else {
      network.accept(to, envelope);
    }
  }

  private Peer peer(int member) {
    return peers.computeIfAbsent(member, id -> new Peer());
  }

  private IndexedView view() {
    return quorumLease.view();
  }
}
