package dev.shoal.node.home;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Written;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.ArrayList;
import java.util.List;

/**
 * Deletes a namespace's keys in one slot, or all of them, and answers once no holder serves any.
 */
final class SlotKeyPurger {
  private record Underway(PendingKeyRequest request, int since, long mark) {}

  private final EventContext turn;
  private final SlotOwnership slots;
  private final SlotHandoverCodec state;
  private final List<Underway> underway = new ArrayList<>();

  SlotKeyPurger(EventContext turn, SlotOwnership slots, SlotHandoverCodec state) {
    this.turn = turn;
    this.slots = slots;
    this.state = state;
  }

  void begin(PendingKeyRequest request) {
    if (underway.stream().anyMatch(other -> other.request().repeats(request))) {
      return;
    }
    KeyMessage message = request.message;
    int slot = WireHashes.slotOf(request.hash());
    long last =
        message.getClear().getEveryNamespace()
            ? WireHashes.lastInSlot(slot)
            : WireHashes.lastInNamespace(request.hash());
    state.leases().spoil(request.hash(), last);
    state.registry().invalidate(request.hash(), last);
    Underway clearance =
        new Underway(request, turn.roster().range(slot).getSince(), state.invalidations().mark());
    // A node's own request is not followed by advance(), and would wait for the next tick.
    if (hasMoved(clearance) || !answerIfDone(clearance)) {
      underway.add(clearance);
    }
  }

  /** Answers those that are done. The callers of those whose slot has moved will ask again. */
  void advance() {
    underway.removeIf(clearance -> hasMoved(clearance) || answerIfDone(clearance));
  }

  private boolean hasMoved(Underway clearance) {
    long hash = clearance.request().hash();
    return !slots.mayActFor(hash)
        || turn.roster().range(WireHashes.slotOf(hash)).getSince() != clearance.since();
  }

  private boolean answerIfDone(Underway clearance) {
    PendingKeyRequest request = clearance.request();
    // It waits in Eventual mode too, which paces the caller.
    if (state.invalidations().isOwedIn(WireHashes.slotOf(request.hash()), clearance.mark())) {
      return false;
    }
    turn.send(
        request.from, EventContext.about(request.message).setWritten(Written.getDefaultInstance()));
    return true;
  }
}
