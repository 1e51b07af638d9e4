package dev.shoal.node.membership;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Grant;
import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.fleet.v1.View;
import dev.shoal.memory.SlotLeases;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.LeaseTimes;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Applies homes' grants to the heartbeat leases that this node holds. It remembers under which
 * tenure of a slot, and which continuity number, each lease was last extended. If both are the same
 * after a lapse, the home has dropped no invalidation for this node, and the copies are kept.
 */
final class HeldHeartbeatLeases {
  private static final long NO_PROMISE = 0;

  private final SlotLeases leases;
  private final long[] promises = new long[WireHashes.SLOTS];
  private long allLiveUntil = Long.MIN_VALUE;

  HeldHeartbeatLeases(SlotLeases leases) {
    this.leases = leases;
  }

  void accept(View view, int home, Grant grant, long now) {
    long until = grant.getAskedAt() + LeaseTimes.atMost(grant.getLeaseNanos());
    if (until <= now) {
      return;
    }
    BitSet withheld = new BitSet();
    for (int i = 0; i < grant.getWithheldSlotsCount(); i++) {
      withheld.set(grant.getWithheldSlots(i));
    }
    // Snapshot mode sends no invalidations, so nothing there is known to survive a lapse.
    boolean promised =
        grant.getContinuity() != 0 && view.getConsistency() != Consistency.CONSISTENCY_SNAPSHOT;
    for (SlotRange range : view.getSlotsList()) {
      if (range.getHome() != home || range.getSince() > grant.getViewNumber()) {
        continue;
      }
      long promise =
          promised
              ? (long) range.getSince() << Integer.SIZE
                  | Integer.toUnsignedLong(grant.getContinuity())
              : NO_PROMISE;
      extend(range.getFirst(), range.getLast(), withheld, until, promise, now);
    }
  }

  private void extend(int first, int last, BitSet withheld, long until, long promise, long now) {
    int firstWithheld = withheld.nextSetBit(first);
    int end = firstWithheld < 0 ? last + 1 : Math.min(last + 1, firstWithheld);
    int next = leases.extendLive(first, end, until, now);
    Arrays.fill(promises, first, next, promise);
    for (int slot = next; slot <= last; slot++) {
      boolean missedNothing = promise != NO_PROMISE && promises[slot] == promise;
      if (!withheld.get(slot) && leases.extend(slot, until, now, missedNothing)) {
        promises[slot] = promise;
      }
    }
  }

  void revokeAll() {
    leases.revokeAll();
    Arrays.fill(promises, NO_PROMISE);
    allLiveUntil = Long.MIN_VALUE;
  }

  boolean areAllLiveAt(long nanos) {
    // Deadlines only grow until they are revoked, so an earlier pass is often proof enough.
    if (nanos >= allLiveUntil) {
      allLiveUntil = leases.earliestDeadline();
    }
    return nanos < allLiveUntil;
  }
}
