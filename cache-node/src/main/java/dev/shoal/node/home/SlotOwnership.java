package dev.shoal.node.home;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.SlotContents;
import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.fleet.v1.SlotTaken;
import dev.shoal.fleet.v1.SlotWanted;
import dev.shoal.node.membership.GrantedHeartbeatLeases;
import dev.shoal.node.membership.IndexedView;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.ClockReading;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.LeaseTimes;
import java.util.BitSet;
import java.util.concurrent.TimeUnit;

/**
 * Which of a partition's slots this node may act for, and how slots arrive and leave.
 *
 * <p>At most one node acts for a slot. A giver stops as it installs the view that moves the slot,
 * and only then packs it, so the new home starts from all that the giver knew. Where nobody hands
 * the slot over, the new home starts from nothing once every copy must have lapsed, and stores no
 * value until every write lease that it does not know of must have ended.
 */
public final class SlotOwnership {
  private static final long ASK_AGAIN = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long KEEP_GIVEN = TimeUnit.MINUTES.toNanos(1);
  private static final int ASKED_AT_ONCE = 64;

  /** Unpacking into a full directory invalidates, so it waits while holders catch up. */
  private static final int MOST_OWED_TO_ASK = 4096;

  private enum Phase {
    ELSEWHERE,
    /** Kept until the new home has it. */
    GIVEN,
    /** To come from its giver. */
    AWAITED,
    /** Waiting for control's word that a failed home has stopped. */
    FENCING,
    /** Its giver has stopped but forgotten it: waiting for the holders to lapse. */
    LAPSING,
    OPEN
  }

  private static final class Slot {
    Phase phase = Phase.ELSEWHERE;
    SlotRange range = SlotRange.getDefaultInstance();

    /** When to move on from GIVEN or LAPSING, or to ask again when AWAITED. */
    long dueAt = ClockReading.NEVER;

    int failure;
    long inheritedMark;
    long storesFrom = ClockReading.NEVER;
  }

  private final EventContext turn;
  private final GrantedHeartbeatLeases grants;
  private final TransferableSlotState archive;
  private final int partition;
  private final int partitions;
  private final Slot[] slots;

  /** The slots that {@link #advance} has something to do for. */
  private final BitSet changing = new BitSet();

  public SlotOwnership(
      EventContext turn,
      GrantedHeartbeatLeases grants,
      TransferableSlotState archive,
      int partition,
      int partitions) {
    this.turn = turn;
    this.grants = grants;
    this.archive = archive;
    this.partition = partition;
    this.partitions = partitions;
    slots = new Slot[Math.ceilDiv(WireHashes.SLOTS, partitions)];
    for (int i = 0; i < slots.length; i++) {
      slots[i] = new Slot();
    }
  }

  public boolean mayActFor(long hash) {
    return slotOf(hash).phase == Phase.OPEN && turn.hasAuthority();
  }

  /** Whether the slot is being taken over, and so will have nothing when it opens. */
  boolean isRecovering(long hash) {
    return slotOf(hash).phase == Phase.FENCING || slotOf(hash).phase == Phase.LAPSING;
  }

  public boolean mayStoreIn(long hash) {
    return turn.now() >= slotOf(hash).storesFrom;
  }

  public void viewChanged() {
    IndexedView roster = turn.roster();
    for (int number = partition; number < WireHashes.SLOTS; number += partitions) {
      Slot slot = slot(number);
      SlotRange range = roster.range(number);
      if (!roster.isMember() || range.getSince() != slot.range.getSince()) {
        move(number, range);
      }
      if (slot.phase == Phase.AWAITED && roster.member(range.getGiver()) == null) {
        slot.phase = Phase.FENCING;
        slot.failure = roster.view().getLastFailure();
      }
    }
    advance();
  }

  private void move(int number, SlotRange range) {
    Slot slot = slot(number);
    IndexedView roster = turn.roster();
    boolean giving = roster.isMember() && range.getGiver() == roster.self();
    // A giver's next range for the slot is always the one that names it, as slots are handed over
    // only when every member has the view.
    if (giving && slot.phase == Phase.OPEN) {
      slot.phase = Phase.GIVEN;
      slot.dueAt = turn.now() + KEEP_GIVEN;
    } else {
      archive.forget(number);
      boolean ours = roster.isMember() && range.getHome() == roster.self();
      slot.phase = ours ? Phase.AWAITED : Phase.ELSEWHERE;
      slot.dueAt = ClockReading.NEVER;
    }
    slot.range = range;
    changing.set(number);
  }

  /** Does what time, a view or an acknowledgement has made due. */
  public void advance() {
    int asked = archive.invalidationsOwed() > MOST_OWED_TO_ASK ? ASKED_AT_ONCE : 0;
    for (int number = changing.nextSetBit(0);
        number >= 0;
        number = changing.nextSetBit(number + 1)) {
      if (slot(number).phase != Phase.AWAITED) {
        advance(number);
      } else if (asked++ < ASKED_AT_ONCE) {
        askFor(number);
      }
    }
  }

  private void advance(int number) {
    Slot slot = slot(number);
    boolean due = turn.now() >= slot.dueAt;
    if (slot.phase == Phase.GIVEN && due) {
      release(number);
    } else if (slot.phase == Phase.LAPSING && due) {
      open(slot, 0, LeaseTimes.WRITE_LEASE);
    } else if (slot.phase == Phase.FENCING
        && turn.roster().view().getFencedThrough() >= slot.failure) {
      // Before a fleet's first failure a slot with no giver has never had a home.
      open(slot, 0, slot.failure == 0 ? 0 : LeaseTimes.WRITE_LEASE);
    }
    // Leases wait for the inherited invalidations, so that a move cannot prolong a stale copy.
    if (slot.phase == Phase.OPEN && !archive.isOwedIn(number, slot.inheritedMark)) {
      grants.cover(number, slot.range.getSince());
      changing.clear(number);
    } else if (slot.phase == Phase.ELSEWHERE) {
      changing.clear(number);
    }
  }

  private void askFor(int number) {
    Slot slot = slot(number);
    if (turn.now() >= slot.dueAt) {
      slot.dueAt = turn.now() + ASK_AGAIN;
      turn.send(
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
            ? archive
                .pack(WireHashes.slotOf(message.getHash()))
                .setStoreWaitNanos(Math.max(slot.storesFrom, turn.now()) - turn.now())
            : SlotContents.newBuilder().setLost(true);
    turn.send(from, EventContext.about(message).setSlotContents(contents.setSince(since)));
  }

  public void received(int from, KeyMessage message) {
    Slot slot = slotOf(message.getHash());
    SlotContents contents = message.getSlotContents();
    if (slot.phase != Phase.AWAITED || slot.range.getSince() != contents.getSince()) {
      return;
    }
    if (contents.getLost()) {
      slot.phase = Phase.LAPSING;
      slot.dueAt = turn.now() + LeaseTimes.atLeast(GrantedHeartbeatLeases.LEASE);
    } else {
      long mark = archive.unpack(WireHashes.slotOf(message.getHash()), contents);
      open(slot, mark, contents.getStoreWaitNanos());
    }
    turn.send(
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

  private void open(Slot slot, long inheritedMark, long storeWait) {
    slot.phase = Phase.OPEN;
    slot.inheritedMark = inheritedMark;
    slot.storesFrom = turn.now() + LeaseTimes.atLeast(storeWait);
  }

  private void release(int number) {
    archive.forget(number);
    slot(number).phase = Phase.ELSEWHERE;
  }

  private Slot slotOf(long hash) {
    return slot(WireHashes.slotOf(hash));
  }

  private Slot slot(int number) {
    return slots[number / partitions];
  }
}
