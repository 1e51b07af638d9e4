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
 * The view, the time and the outbox with which a partition handles one event. The view and the time
 * are read once, after the event has arrived, so that every decision about the event is made at one
 * instant and under one view.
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

  /**
   * Begins an event by reading the latest view and the clock. Returns whether the view has changed
   * since the last event.
   */
  public boolean begin(Supplier<ClockReading> clock) {
    int before = roster().number();
    standing = latest.get();
    moment = clock.get();
    return roster().number() != before;
  }

  /**
   * Returns whether the control loop has installed a view that moves the slot since this event
   * began.
   */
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

  /** Starts a message with the same key hash and call number as another, as an answer must have. */
  public static KeyMessage.Builder about(KeyMessage message) {
    return about(message.getHash(), message.getCall());
  }

  public static KeyMessage.Builder about(long hash, long call) {
    return KeyMessage.newBuilder().setHash(hash).setCall(call);
  }

  /**
   * Sends a message. If the sender or the receiver is not a member, the message is dropped, which
   * is safe because the protocol allows any message to be lost.
   */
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

  /**
   * Returns the next message that this node sent to itself, or null. The caller must handle all of
   * them before the event ends.
   */
  public @Nullable KeyMessage nextToSelf() {
    return toSelf.poll();
  }
}
