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
  private record PendingPurge(PendingKeyRequest request, int since, long mark) {}

  private final EventContext context;
  private final SlotOwnership slots;
  private final SlotHandoverCodec state;
  private final List<PendingPurge> pending = new ArrayList<>();

  SlotKeyPurger(EventContext context, SlotOwnership slots, SlotHandoverCodec state) {
    this.context = context;
    this.slots = slots;
    this.state = state;
  }

  void begin(PendingKeyRequest request) {
    if (pending.stream().anyMatch(other -> other.request().repeats(request))) {
      return;
    }
    KeyMessage message = request.message;
    int slot = WireHashes.slotOf(request.hash());
    long last =
        message.getClear().getEveryNamespace()
            ? WireHashes.lastInSlot(slot)
            : WireHashes.lastInNamespace(request.hash());
    state.leases().voidLeases(request.hash(), last);
    state.updater().invalidate(request.hash(), last);
    PendingPurge purge =
        new PendingPurge(
            request, context.view().range(slot).getSince(), state.invalidations().mark());
    // Answer at once if possible. A request from this node itself is not followed by advance(), and
    // would otherwise wait for the next tick.
    if (hasMoved(purge) || !answerIfDone(purge)) {
      pending.add(purge);
    }
  }

  /**
   * Answers the purges that have finished. A purge whose slot has moved is dropped, and its caller
   * will ask the new home.
   */
  void advance() {
    pending.removeIf(purge -> hasMoved(purge) || answerIfDone(purge));
  }

  private boolean hasMoved(PendingPurge purge) {
    long hash = purge.request().hash();
    return !slots.mayActFor(hash)
        || context.view().range(WireHashes.slotOf(hash)).getSince() != purge.since();
  }

  private boolean answerIfDone(PendingPurge purge) {
    PendingKeyRequest request = purge.request();
    // A purge waits for its invalidations even in Eventual mode, so that a caller cannot queue them
    // faster than holders acknowledge them.
    if (state.invalidations().isOwedIn(WireHashes.slotOf(request.hash()), purge.mark())) {
      return false;
    }
    context.send(
        request.from, EventContext.about(request.message).setWritten(Written.getDefaultInstance()));
    return true;
  }
}
