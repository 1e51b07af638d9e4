package dev.shoal.node.snapshot;

import dev.shoal.memory.SnapshotReadPermit;
import dev.shoal.memory.SnapshotReadPermit.SlotTenure;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Makes the permits under which transactions read this node's store through shared memory. */
record ReadPermitIssuer(
    SnapshotHomeState home, CommitParticipant participant, RemoteVersionCache cached) {

  SnapshotReadPermit permitFor(TransactionSnapshot snapshot) {
    CommitVectorClock clock = snapshot.clock();
    if (clock.epoch() != home.log().epoch()) {
      return SnapshotReadPermit.NONE;
    }
    Set<Long> runs = new HashSet<>();
    snapshot
        .readAt()
        .forEach(other -> cached.runValidThrough(other, clock.at(other)).ifPresent(runs::add));
    return new SnapshotReadPermit(
        clock.epoch(),
        clock.positions(),
        runs,
        hasAppliedOwnCommitsIn(snapshot) ? ownSlots() : List.of(),
        home.versions().lastPurge());
  }

  /**
   * Every snapshot includes the commits of earlier epochs, so one of those that is undecided counts
   * as missing too.
   */
  private boolean hasAppliedOwnCommitsIn(TransactionSnapshot snapshot) {
    return snapshot.hasReadAt(home.self())
        && snapshot.clock().at(home.self()) <= home.log().closed()
        && !participant.hasUndecidedFromEarlierEpoch();
  }

  private List<SlotTenure> ownSlots() {
    return home.context().view().message().getSlotsList().stream()
        .filter(range -> range.getHome() == home.self())
        .map(range -> new SlotTenure(range.getFirst(), range.getLast(), range.getSince()))
        .toList();
  }
}
