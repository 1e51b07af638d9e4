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
    EventContext context,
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
      EventContext context,
      GrantedHeartbeatLeases grants,
      SnapshotStateMachine.MemoryLimits limits) {
    KeyLeaseTable leases = new KeyLeaseTable(context, limits.maxLeases());
    CommitLog log = new CommitLog(context);
    HomeVersionStore versions =
        new HomeVersionStore(context, limits.store(), log, limits.shareBytes());
    SlotOwnership slots = new SlotOwnership(context, grants, new LeasesOnly(leases), 0, 1);
    return new SnapshotHomeState(
        context,
        slots,
        leases,
        log,
        versions,
        new CommitLockTable(context, versions, limits.shareBytes() / 2));
  }

  int self() {
    return context.view().self();
  }

  boolean mayActFor(long hash) {
    return slots.mayActFor(hash) && versions.latestVersions().isUsable(hash);
  }

  boolean mayStore(long hash) {
    return slots.mayStoreIn(hash) && !leases.isBeingWritten(hash);
  }
}
