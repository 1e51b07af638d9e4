package dev.shoal.node.messaging;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.membership.IndexedView;
import dev.shoal.node.membership.QuorumLease;
import dev.shoal.node.store.ClockReading;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The circumstances in which a partition handles one event. They are fixed as the turn begins,
 * after the event has arrived, so that all it decides is decided at one moment and under one view.
 */
public final class EventContext {
  private final Supplier<QuorumLease> latest;
  private final PeerOutbox outbox;
  private final Queue<KeyMessage> toSelf = new ArrayDeque<>();
  private QuorumLease standing;
  private ClockReading moment = new ClockReading(ClockReading.NEVER, 0);

  public EventContext(Supplier<QuorumLease> latest, PeerOutbox outbox) {
    this.latest = latest;
    this.outbox = outbox;
    standing = latest.get();
  }

  /** Returns whether the view has changed since the last turn. */
  public boolean begin(Supplier<ClockReading> clock) {
    int before = roster().number();
    standing = latest.get();
    moment = clock.get();
    return roster().number() != before;
  }

  /** Whether the slot has been given another home since this turn began. */
  public boolean hasMovedSince(int slot) {
    return latest.get().roster().range(slot).getSince() != roster().range(slot).getSince();
  }

  public IndexedView roster() {
    return standing.roster();
  }

  public ClockReading moment() {
    return moment;
  }

  public long now() {
    return moment.nanos();
  }

  public boolean hasAuthority() {
    return standing.hasAuthority(now());
  }

  public boolean isStrong() {
    return roster().view().getConsistency() == Consistency.CONSISTENCY_STRONG;
  }

  /** Starts a message about the same key and call as another. */
  public static KeyMessage.Builder about(KeyMessage message) {
    return about(message.getHash(), message.getCall());
  }

  public static KeyMessage.Builder about(long hash, long call) {
    return KeyMessage.newBuilder().setHash(hash).setCall(call);
  }

  /** A message to a node that is no member is lost, like any other may be. */
  public void send(int member, KeyMessage.Builder message) {
    Member to = roster().member(member);
    if (to == null || !roster().isMember()) {
      return;
    }
    if (member == roster().self()) {
      toSelf.add(message.build());
    } else {
      outbox.send(roster(), to, message.build());
    }
  }

  /** The next message that this node sent itself. All are to be handled before the turn ends. */
  public @Nullable KeyMessage nextToSelf() {
    return toSelf.poll();
  }
}
