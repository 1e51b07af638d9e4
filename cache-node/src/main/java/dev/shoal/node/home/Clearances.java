package dev.shoal.node.home;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Written;
import dev.shoal.node.exchange.Turn;
import dev.shoal.protocol.hashing.Hashes;
import java.util.ArrayList;
import java.util.List;

/**
 * Deletes a namespace's keys in one slot, or all of them, and answers once no holder serves any.
 */
final class Clearances {
  private record Underway(Request request, int since, long mark) {}

  private final Turn turn;
  private final HomeSlots slots;
  private final SlotArchive state;
  private final List<Underway> underway = new ArrayList<>();

  Clearances(Turn turn, HomeSlots slots, SlotArchive state) {
    this.turn = turn;
    this.slots = slots;
    this.state = state;
  }

  void begin(Request request) {
    if (underway.stream().anyMatch(other -> other.request().repeats(request))) {
      return;
    }
    KeyMessage message = request.message;
    int slot = Hashes.slotOf(request.hash());
    long last =
        message.getClear().getEveryNamespace()
            ? Hashes.lastInSlot(slot)
            : Hashes.lastInNamespace(request.hash());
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
        || turn.roster().range(Hashes.slotOf(hash)).getSince() != clearance.since();
  }

  private boolean answerIfDone(Underway clearance) {
    Request request = clearance.request();
    // It waits in Eventual mode too, which paces the caller.
    if (state.invalidations().isOwedIn(Hashes.slotOf(request.hash()), clearance.mark())) {
      return false;
    }
    turn.send(request.from, Turn.about(request.message).setWritten(Written.getDefaultInstance()));
    return true;
  }
}
