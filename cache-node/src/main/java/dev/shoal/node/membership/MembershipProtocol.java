package dev.shoal.node.membership;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Grant;
import dev.shoal.fleet.v1.Heartbeat;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.fleet.v1.View;
import dev.shoal.memory.SlotLeases;
import dev.shoal.node.store.ClockReading;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.LeaseTimes;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/**
 * Installs views and exchanges heartbeats. One thread drives it; any may call {@link #standing}.
 *
 * <ul>
 *   <li>A node has authority for {@link LeaseTimes#AUTHORITY} from when it asked for the
 *       acknowledgements that make a majority of its view. One from a member with a later view does
 *       not count, so installing a view is a promise to stop supporting the earlier ones.
 *   <li>A lease that it grants never outlasts that authority.
 *   <li>A lease that it holds runs from when it asked, so no delay can lengthen it.
 * </ul>
 */
public final class MembershipProtocol {
  private static final long HEARTBEAT = TimeUnit.MILLISECONDS.toNanos(500);

  /** While a lease is missing, as after a change of view, the next one is worth asking for soon. */
  private static final long EAGER_HEARTBEAT = TimeUnit.MILLISECONDS.toNanos(100);

  private static final long EAGER_FOR = TimeUnit.SECONDS.toNanos(2);
  private static final long SILENT_AFTER = TimeUnit.SECONDS.toNanos(3);

  /** A process that has only just started may be slow to give its first answer. */
  private static final long FIRST_ANSWER_GRACE = TimeUnit.SECONDS.toNanos(7);

  private static final class Peer {
    long acknowledgedAt = ClockReading.NEVER;
    int viewNumber;

    /** Counted by heartbeats sent, so that this node's own pause accuses nobody. */
    long unanswered = -FIRST_ANSWER_GRACE;
  }

  private final long incarnation;
  private final SlotLeases leases;
  private final GrantedHeartbeatLeases grants;
  private final BiConsumer<Member, Envelope> network;
  private final Map<Integer, Peer> peers = new TreeMap<>();
  private volatile QuorumLease standing;
  private long installedAt;
  private long nextHeartbeat = ClockReading.NEVER;

  public MembershipProtocol(
      long incarnation, SlotLeases leases, int partitions, BiConsumer<Member, Envelope> network) {
    this.incarnation = incarnation;
    this.leases = leases;
    this.network = network;
    grants = new GrantedHeartbeatLeases(partitions);
    standing =
        new QuorumLease(
            new IndexedView(View.getDefaultInstance(), incarnation), ClockReading.NEVER);
  }

  public QuorumLease standing() {
    return standing;
  }

  public GrantedHeartbeatLeases grants() {
    return grants;
  }

  /** Does nothing unless the view is later than the present one. */
  public void install(View view, long now) {
    if (view.getNumber() <= roster().number()) {
      return;
    }
    IndexedView next = new IndexedView(view, incarnation);
    long authorityUntil = standing.authorityUntil();
    if (next.self() != roster().self()) {
      // The fleet knows nothing of what this process held or granted under its former id.
      leases.revokeAll();
      peers.clear();
      authorityUntil = ClockReading.NEVER;
    }
    peers.keySet().removeIf(id -> next.member(id) == null);
    standing = new QuorumLease(next, authorityUntil);
    installedAt = now;
    nextHeartbeat = ClockReading.NEVER;
  }

  public void tick(long now) {
    IndexedView roster = roster();
    if (now < nextHeartbeat || !roster.isMember()) {
      return;
    }
    boolean eager = now - installedAt < EAGER_FOR && !holdsEveryLease(now);
    long interval = eager ? EAGER_HEARTBEAT : HEARTBEAT;
    nextHeartbeat = now + interval;
    grants.forgetDeparted(roster, now);
    for (Member member : roster.view().getMembersList()) {
      Peer peer = peer(member.getId());
      peer.unanswered += interval;
      Heartbeat.Builder heartbeat =
          Heartbeat.newBuilder().setAskedAt(now).setViewNumber(roster.number());
      // Control tells every member, so passing the view on is for when it has failed to.
      if (peer.viewNumber < roster.number() && now - installedAt >= HEARTBEAT) {
        heartbeat.setView(roster.view());
      }
      send(member, roster.envelopeTo(member).setHeartbeat(heartbeat).build(), now);
    }
  }

  public void receive(Envelope envelope, long now) {
    if (envelope.getToIncarnation() == incarnation && envelope.getHeartbeat().hasView()) {
      install(envelope.getHeartbeat().getView(), now);
    }
    Member from = roster().member(envelope.getFrom());
    if (from == null || !roster().accepts(envelope)) {
      return;
    }
    if (envelope.hasHeartbeat()) {
      answer(from, envelope.getHeartbeat(), now);
    } else if (envelope.hasGrant()) {
      accept(from, envelope.getGrant(), now);
    }
  }

  /** Fills in what this class knows. */
  public NodeStatus.Builder status(long now) {
    List<Integer> silent = new ArrayList<>(peers.keySet());
    silent.removeIf(id -> peer(id).unanswered < SILENT_AFTER);
    return NodeStatus.newBuilder()
        .setIncarnation(incarnation)
        .setViewNumber(roster().number())
        .setServing(standing.hasAuthority(now))
        .setSettled(withheldSlots().isEmpty() && holdsEveryLease(now))
        .addAllSilentMembers(silent);
  }

  private void answer(Member asker, Heartbeat heartbeat, long now) {
    Peer peer = peer(asker.getId());
    peer.viewNumber = Math.max(peer.viewNumber, heartbeat.getViewNumber());
    Grant.Builder grant =
        Grant.newBuilder()
            .setAskedAt(heartbeat.getAskedAt())
            .setViewNumber(roster().number())
            .addAllWithheldSlots(withheldSlots())
            .setLeaseNanos(grants.grant(asker.getId(), standing.authorityUntil(), now));
    send(asker, roster().envelopeTo(asker).setGrant(grant).build(), now);
  }

  private void accept(Member home, Grant grant, long now) {
    Peer peer = peer(home.getId());
    peer.unanswered = 0;
    peer.viewNumber = Math.max(peer.viewNumber, grant.getViewNumber());
    if (grant.getViewNumber() > roster().number()) {
      return;
    }
    peer.acknowledgedAt = Math.max(peer.acknowledgedAt, grant.getAskedAt());
    renewAuthority();
    BitSet withheld = new BitSet();
    grant.getWithheldSlotsList().forEach(withheld::set);
    long until = grant.getAskedAt() + LeaseTimes.atMost(grant.getLeaseNanos());
    for (SlotRange range : roster().view().getSlotsList()) {
      if (range.getHome() == home.getId() && range.getSince() <= grant.getViewNumber()) {
        for (int slot = range.getFirst(); slot <= range.getLast(); slot++) {
          if (!withheld.get(slot)) {
            leases.extend(slot, until, now);
          }
        }
      }
    }
  }

  private void renewAuthority() {
    View view = roster().view();
    long[] acknowledged =
        ViewQueries.voters(view).stream()
            .mapToLong(member -> peer(member.getId()).acknowledgedAt)
            .filter(at -> at != ClockReading.NEVER)
            .sorted()
            .toArray();
    int oldestNeeded = acknowledged.length - ViewQueries.majority(view);
    if (oldestNeeded >= 0) {
      long until = acknowledged[oldestNeeded] + LeaseTimes.AUTHORITY;
      standing = new QuorumLease(roster(), Math.max(until, standing.authorityUntil()));
    }
  }

  private List<Integer> withheldSlots() {
    List<Integer> withheld = new ArrayList<>();
    for (SlotRange range : roster().view().getSlotsList()) {
      if (range.getHome() == roster().self()) {
        for (int slot = range.getFirst(); slot <= range.getLast(); slot++) {
          if (!grants.covers(slot, range)) {
            withheld.add(slot);
          }
        }
      }
    }
    return withheld;
  }

  /** Whether every slot has a lease that will last until the next heartbeat is answered. */
  private boolean holdsEveryLease(long now) {
    for (int slot = 0; slot < WireHashes.SLOTS; slot++) {
      if (!leases.isLive(slot, now + HEARTBEAT)) {
        return false;
      }
    }
    return true;
  }

  private void send(Member to, Envelope envelope, long now) {
    if (to.getId() == roster().self()) {
      receive(envelope, now);
    } else {
      network.accept(to, envelope);
    }
  }

  private Peer peer(int member) {
    return peers.computeIfAbsent(member, id -> new Peer());
  }

  private IndexedView roster() {
    return standing.roster();
  }
}
