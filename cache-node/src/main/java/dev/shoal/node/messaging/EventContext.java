package dev.shoal.node.messaging;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.membership.IndexedView;
import dev.shoal.node.membership.QuorumLease;
import dev.shoal.node.store.ClockReading;
import dev.shoal.protocol.routing.AttachedNodes;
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
  private QuorumLease quorumLease;
  private ClockReading clockReading = new ClockReading(ClockReading.NEVER, 0);

  public EventContext(Supplier<QuorumLease> latest, PeerOutbox outbox) {
    this.latest = latest;
    this.outbox = outbox;
    quorumLease = latest.get();
  }

  /**
   * Begins an event by reading the latest view and the clock. Returns whether the view has changed
   * since the last event.
   */
  public boolean begin(Supplier<ClockReading> clock) {
    IndexedView before = view();
    quorumLease = latest.get();
    clockReading = clock.get();
    return !view().equals(before);
  }

  /**
   * Returns whether the control loop has installed a view that moves the slot since this event
   * began.
   */
  public boolean hasMovedSince(int slot) {
    return latest.get().view().range(slot).getSince() != view().range(slot).getSince();
  }

  public IndexedView view() {
    return quorumLease.view();
  }

  public ClockReading clockReading() {
    return clockReading;
  }

  public long now() {
    return clockReading.nanos();
  }

  public boolean hasQuorumLease() {
    return quorumLease.isLive(now());
  }

  public boolean isStrong() {
    return view().message().getConsistency() == Consistency.CONSISTENCY_STRONG;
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
   * is safe because the protocol allows any message to be lost. An attached node reaches those of
   * other pools through the key's home.
   */
  public void send(int member, KeyMessage.Builder message) {
    Member to = view().member(member);
    if (to == null && view().isAttached() && AttachedNodes.isAttached(member)) {
      to = view().member(view().homeOf(message.setRelayTo(member).getHash()));
    }
    if (to == null || !view().isMember()) {
      return;
    }
    if (member == view().self()) {
      toSelf.add(message.build());
    } else {
      outbox.send(view(), to, message.build());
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
