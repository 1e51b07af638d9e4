package dev.shoal.node.snapshot;

import dev.shoal.fleet.v1.SlotContents;
import dev.shoal.node.home.KeyLeaseTable;
import dev.shoal.node.home.SlotOwnership;
import dev.shoal.node.home.TransferableSlotState;
import dev.shoal.node.membership.GrantedHeartbeatLeases;
import dev.shoal.node.messaging.EventContext;

/**
 * The state of a home in Snapshot mode. Slots and key leases are handed over and fenced as in the
 * other modes.
 */
record SnapshotHomeState(
    EventContext turn,
    SlotOwnership slots,
    KeyLeaseTable leases,
    CommitLog log,
    HomeVersionStore versions,
    CommitLockTable locks) {

  /**
   * In Snapshot mode only a slot's key leases are handed over. Its values are lost, and become
   * misses.
   */
  private record LeasesOnly(KeyLeaseTable leases) implements TransferableSlotState {
    @Override
    public SlotContents.Builder pack(int slot) {
      return SlotContents.newBuilder().addAllLeases(leases.export(slot));
    }

    @Override
    public long unpack(int slot, SlotContents contents) {
      contents.getLeasesList().forEach(leases::inherit);
      return 0;
    }

    @Override
    public void forget(int slot) {
      leases.clear(slot);
    }

    @Override
    public int invalidationsOwed() {
      return 0;
    }

    @Override
    public boolean isOwedIn(int slot, long mark) {
      return false;
    }
  }

  static SnapshotHomeState of(
      EventContext turn, GrantedHeartbeatLeases grants, SnapshotStateMachine.Room room) {
    KeyLeaseTable leases = new KeyLeaseTable(turn, room.mostLeases());
    CommitLog log = new CommitLog(turn);
    HomeVersionStore versions = new HomeVersionStore(turn, room.store(), log, room.shareBytes());
    SlotOwnership slots = new SlotOwnership(turn, grants, new LeasesOnly(leases), 0, 1);
    return new SnapshotHomeState(
        turn,
        slots,
        leases,
        log,
        versions,
        new CommitLockTable(turn, versions, room.shareBytes() / 2));
  }

  int self() {
    return turn.roster().self();
  }

  boolean mayActFor(long hash) {
    return slots.mayActFor(hash) && versions.shelf().isUsable(hash);
  }

  boolean mayStore(long hash) {
    return slots.mayStoreIn(hash) && !leases.isBeingWritten(hash);
  }
}
