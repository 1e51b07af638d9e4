package dev.shoal.node.snapshot;

import dev.shoal.fleet.v1.SlotContents;
import dev.shoal.node.exchange.Turn;
import dev.shoal.node.home.HomeSlots;
import dev.shoal.node.home.KeyLeases;
import dev.shoal.node.home.SlotState;
import dev.shoal.node.membership.Grants;

/** All that a home consults. Slots and leases are handed over and fenced as in the other modes. */
record HomeState(
    Turn turn, HomeSlots slots, KeyLeases leases, CommitLog log, Versions versions, Locks locks) {

  /** A slot moves with its leases. Its values stay behind, and are misses from then on. */
  private record LeasesOnly(KeyLeases leases) implements SlotState {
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

  static HomeState of(Turn turn, Grants grants, SnapshotMachine.Room room) {
    KeyLeases leases = new KeyLeases(turn, room.mostLeases());
    CommitLog log = new CommitLog(turn);
    Versions versions = new Versions(turn, room.store(), log, room.shareBytes());
    HomeSlots slots = new HomeSlots(turn, grants, new LeasesOnly(leases), 0, 1);
    return new HomeState(
        turn, slots, leases, log, versions, new Locks(turn, versions, room.shareBytes() / 2));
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
