package dev.shoal.node.home;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.SlotContents;
import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.fleet.v1.SlotTaken;
import dev.shoal.fleet.v1.SlotWanted;
import dev.shoal.fleet.v1.TimeSince;
import dev.shoal.fleet.v1.View;
import dev.shoal.node.membership.GrantedHeartbeatLeases;
import dev.shoal.node.membership.IndexedView;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.ClockReading;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.LeaseTimes;
import java.util.BitSet;
import java.util.concurrent.TimeUnit;

/**
 * Tracks which of a partition's slots this node may act for as their home, and runs their
 * handovers.
 *
 * <p>At most one node acts for a slot at a time. In a planned move the old home, called the giver,
 * stops acting when it installs the view that moves the slot. It packs the slot's state only after
 * that, so the new home starts with everything that the giver knew. If nobody hands the slot over,
 * the new home waits until every copy's heartbeat lease must have lapsed, and then starts with an
 * empty directory. It also stores no value until every write lease that the old home may have
 * granted has expired.
 */
public final class SlotOwnership {
  private static final long HANDOVER_RESEND_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long KEEP_GIVEN_NANOS = TimeUnit.MINUTES.toNanos(1);
  private static final int MAX_CONCURRENT_HANDOVERS = 64;

  /**
   * No more slots are requested while this many invalidations are pending. Unpacking a slot into a
   * full directory invalidates other keys, so the holders must catch up first.
   */
  private static final int MAX_PENDING_INVALIDATIONS_TO_ASK = 4096;

  private enum Phase {
    /** Another node is the slot's home. */
    ELSEWHERE,
    /**
     * This node has stopped acting for the slot, and keeps its state until the new home confirms
     * that it has it.
     */
    GIVEN,
    /** This node is the new home, and is waiting for the giver to send the slot's state. */
    AWAITED,
    /**
     * The old home has failed. This node is waiting for fleet control to confirm that it can no
     * longer be acting.
     */
    FENCING,
    /**
     * The giver has stopped acting but has lost the slot's state. This node is waiting for the
     * holders' leases to lapse.
     */
    LAPSING,
    /** This node is the slot's home, and acts for it while it has a quorum lease. */
    OPEN
  }

  private static final class Slot {
    Phase phase = Phase.ELSEWHERE;

    /**
     * The slot's range in the view. Its {@code since} is the number of the view that last moved the
     * slot.
     */
    SlotRange range = SlotRange.getDefaultInstance();

    /**
     * When to leave the phase GIVEN or LAPSING, or in the phase AWAITED when to ask the giver
     * again.
     */
    long dueAt = ClockReading.NEVER;

    /**
     * In the phase FENCING, the number of the view whose failures must be fenced before the slot
     * opens.
     */
    int failure;

    /** The id of the last pending invalidation that came with the slot's handover. */
    long inheritedMark;

    /** No value may be stored before this time, as unknown write leases may still be running. */
    long storesFrom = ClockReading.NEVER;
  }

  private final EventContext context;
  private final GrantedHeartbeatLeases grants;
  private final TransferableSlotState slotState;
  private final int partition;
  private final int partitions;

  /** Indexed by the slot's number. Only this partition's slots are filled in. */
  private final Slot[] slots = new Slot[WireHashes.SLOTS];

  /** The slots that {@link #advance} has something to do for. */
  private final BitSet changing = new BitSet();

  public SlotOwnership(
      EventContext context,
      GrantedHeartbeatLeases grants,
      TransferableSlotState slotState,
      int partition,
      int partitions) {
    this.context = context;
    this.grants = grants;
    this.slotState = slotState;
    this.partition = partition;
    this.partitions = partitions;
    for (int number = partition; number < WireHashes.SLOTS; number += partitions) {
      slots[number] = new Slot();
    }
  }

  public boolean mayActFor(long hash) {
    return slotOf(hash).phase == Phase.OPEN && context.hasQuorumLease();
  }

  /**
   * Returns whether the slot is being taken over without a handover. It will be empty when it
   * opens, so a lookup can be answered with a miss at once.
   */
  boolean isRecovering(long hash) {
    return slotOf(hash).phase == Phase.FENCING || slotOf(hash).phase == Phase.LAPSING;
  }

  public boolean mayStoreIn(long hash) {
    return context.now() >= storesFromNanos(hash);
  }

  /**
   * Returns the time by which this node had become the home of an open slot, and by which every
   * write lease that it was not told of had ended.
   */
  public long storesFromNanos(long hash) {
    return slotOf(hash).storesFrom;
  }

  public void viewChanged() {
    IndexedView view = context.view();
    for (int number = partition; number < WireHashes.SLOTS; number += partitions) {
      Slot slot = slot(number);
      SlotRange range = view.range(number);
      if (!view.isMember() || range.getSince() != slot.range.getSince()) {
        move(number, range);
      }
      if (slot.phase == Phase.AWAITED && view.member(range.getGiver()) == null) {
        slot.phase = Phase.FENCING;
        slot.failure = view.message().getLastFailure();
      }
    }
    advance();
  }

  private void move(int number, SlotRange range) {
    Slot slot = slot(number);
    IndexedView view = context.view();
    boolean giving = view.isMember() && range.getGiver() == view.self();
    // A giver cannot skip the view that names it as the giver, because fleet control moves a slot
    // only when every member has the latest view.
    if (giving && slot.phase == Phase.OPEN) {
      slot.phase = Phase.GIVEN;
      slot.dueAt = context.now() + KEEP_GIVEN_NANOS;
    } else {
      slotState.forget(number);
      boolean ours = view.isMember() && range.getHome() == view.self();
      slot.phase = ours ? Phase.AWAITED : Phase.ELSEWHERE;
      slot.dueAt = ClockReading.NEVER;
    }
    slot.range = range;
    changing.set(number);
  }

  /**
   * Moves on every slot that was waiting for a timer, a view or an acknowledgement that has now
   * come.
   */
  public void advance() {
    int asked =
        slotState.invalidationsOwed() > MAX_PENDING_INVALIDATIONS_TO_ASK
            ? MAX_CONCURRENT_HANDOVERS
            : 0;
    for (int number = changing.nextSetBit(0);
        number >= 0;
        number = changing.nextSetBit(number + 1)) {
      if (slot(number).phase != Phase.AWAITED) {
        advance(number);
      } else if (asked++ < MAX_CONCURRENT_HANDOVERS) {
        askFor(number);
      }
    }
  }

  private void advance(int number) {
    Slot slot = slot(number);
    boolean due = context.now() >= slot.dueAt;
    if (slot.phase == Phase.GIVEN && due) {
      release(number);
    } else if (slot.phase == Phase.LAPSING && due) {
      open(slot, 0, LeaseTimes.WRITE_LEASE_NANOS);
    } else if (slot.phase == Phase.FENCING
        && context.view().message().getFencedThrough() >= slot.failure) {
      open(slot, 0, slot.failure == 0 ? 0 : unknownWriteLeaseNanos());
    }
    // Grant heartbeat leases on the slot only once the invalidations that came with it have ended.
    // Otherwise a move could extend the life of a stale copy.
    if (slot.phase == Phase.OPEN && !slotState.isOwedIn(number, slot.inheritedMark)) {
      grants.cover(number, slot.range.getSince());
      changing.clear(number);
    } else if (slot.phase == Phase.ELSEWHERE) {
      changing.clear(number);
    }
  }

  /**
   * Returns how much longer a write lease from a fenced home may last. If the fleet has never had a
   * failure, a slot without a giver has never had a home, and there is no such lease.
   */
  private long unknownWriteLeaseNanos() {
    View view = context.view().message();
    TimeSince stopped = view.getFailedHomesStopped();
    long passed = stopped.getNumber() == view.getFencedThrough() ? stopped.getNanos() : 0;
    return Math.max(0, LeaseTimes.WRITE_LEASE_NANOS - LeaseTimes.atMost(passed));
  }

  private void askFor(int number) {
    Slot slot = slot(number);
    if (context.now() >= slot.dueAt) {
      slot.dueAt = context.now() + HANDOVER_RESEND_NANOS;
      context.send(
          slot.range.getGiver(),
          EventContext.about(WireHashes.firstInSlot(number), 0)
              .setSlotWanted(SlotWanted.newBuilder().setSince(slot.range.getSince())));
    }
  }

  public void wanted(int from, KeyMessage message) {
    Slot slot = slotOf(message.getHash());
    int since = message.getSlotWanted().getSince();
    if (slot.range.getSince() != since) {
      return;
    }
    SlotContents.Builder contents =
        slot.phase == Phase.GIVEN
            ? slotState
                .pack(WireHashes.slotOf(message.getHash()))
                .setStoreWaitNanos(Math.max(slot.storesFrom, context.now()) - context.now())
            : SlotContents.newBuilder().setLost(true);
    context.send(from, EventContext.about(message).setSlotContents(contents.setSince(since)));
  }

  public void received(int from, KeyMessage message) {
    Slot slot = slotOf(message.getHash());
    SlotContents contents = message.getSlotContents();
    if (slot.phase != Phase.AWAITED || slot.range.getSince() != contents.getSince()) {
      return;
    }
    if (contents.getLost()) {
      slot.phase = Phase.LAPSING;
      slot.dueAt = context.now() + LeaseTimes.atLeast(LeaseTimes.HEARTBEAT_LEASE_NANOS);
    } else {
      long mark = slotState.unpack(WireHashes.slotOf(message.getHash()), contents);
      open(slot, mark, contents.getStoreWaitNanos());
    }
    context.send(
        from,
        EventContext.about(message)
            .setSlotTaken(SlotTaken.newBuilder().setSince(contents.getSince())));
  }

  public void taken(KeyMessage message) {
    Slot slot = slotOf(message.getHash());
    if (slot.phase == Phase.GIVEN && slot.range.getSince() == message.getSlotTaken().getSince()) {
      release(WireHashes.slotOf(message.getHash()));
    }
  }

  private void open(Slot slot, long inheritedMark, long storeWaitNanos) {
    slot.phase = Phase.OPEN;
    slot.inheritedMark = inheritedMark;
    slot.storesFrom = context.now() + LeaseTimes.atLeast(storeWaitNanos);
  }

  private void release(int number) {
    slotState.forget(number);
    slot(number).phase = Phase.ELSEWHERE;
  }

  private Slot slotOf(long hash) {
    return slot(WireHashes.slotOf(hash));
  }

  private Slot slot(int number) {
    return slots[number];
  }
}
