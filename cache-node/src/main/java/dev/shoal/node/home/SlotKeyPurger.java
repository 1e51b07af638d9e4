package dev.shoal.node.home;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Written;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.ArrayList;
import java.util.List;

/**
 * Deletes the keys of one slot, either all of them or those of one namespace. It answers the caller
 * once no holder can serve any of them.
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
    // Answer at once if possible. A request from this node itself is not followed by advance(), and
    // would otherwise wait for the next tick.
    if (hasMoved(clearance) || !answerIfDone(clearance)) {
      underway.add(clearance);
    }
  }

  /**
   * Answers the purges that have finished. A purge whose slot has moved is dropped, and its caller
   * will ask the new home.
   */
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
    // A purge waits for its invalidations even in Eventual mode, so that a caller cannot queue them
    // faster than holders acknowledge them.
    if (state.invalidations().isOwedIn(WireHashes.slotOf(request.hash()), clearance.mark())) {
      return false;
    }
    turn.send(
        request.from, EventContext.about(request.message).setWritten(Written.getDefaultInstance()));
    return true;
  }
}
