package dev.shoal.node.home;

import dev.shoal.fleet.v1.Promote;
import dev.shoal.fleet.v1.Register;
import dev.shoal.node.home.HolderDirectory.Registration;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.function.BooleanSupplier;

/**
 * Changes the directory without ever losing track of a servable copy: a holder leaves it only by
 * its own word, or to owe an invalidation.
 */
final class DirectoryUpdater {
  private final EventContext turn;
  private final HolderDirectory directory;
  private final PendingInvalidations invalidations;
  private final BooleanSupplier copiesGiveWay;

  DirectoryUpdater(
      EventContext turn,
      HolderDirectory directory,
      PendingInvalidations invalidations,
      BooleanSupplier copiesGiveWay) {
    this.copiesGiveWay = copiesGiveWay;
    this.turn = turn;
    this.directory = directory;
    this.invalidations = invalidations;
  }

  long versionOf(long hash) {
    return directory.versionOf(hash);
  }

  IntList holders(long hash) {
    return directory.holders(hash);
  }

  /** The key must have no other version. */
  void add(Registration copy) {
    makeRoomFor(copy.hash());
    directory.add(copy);
  }

  /** Adds a holder to the present version. Returns false if that is another, or none. */
  boolean join(long hash, int holder, Register request) {
    makeRoomFor(hash);
    if (directory.versionOf(hash) != request.getVersion()
        || (request.getAsHeir() && hasActiveHolderBesides(hash, holder))) {
      return false;
    }
    directory.add(new Registration(hash, request.getVersion(), holder, request.getGeneration()));
    return true;
  }

  void drop(long hash, int holder, long generation) {
    IntList holders = directory.holders(hash);
    directory.drop(hash, holder, generation);
    if (holders.size() > 1 && holders.getInt(0) == holder) {
      turn.send(
          holders.getInt(1), EventContext.about(hash, 0).setPromote(Promote.getDefaultInstance()));
    }
  }

  /** Ends the key's present version, and returns those that held it. */
  IntList invalidate(long hash) {
    long version = directory.versionOf(hash);
    IntList holders = directory.holders(hash);
    directory.removeAll(hash);
    holders.forEach(holder -> invalidations.demand(new Registration(hash, version, holder, 0)));
    return holders;
  }

  /** Both hashes are in one slot. */
  void invalidate(long firstHash, long lastHash) {
    for (Registration copy : directory.in(WireHashes.slotOf(firstHash))) {
      if (copy.hash() >= firstHash && copy.hash() <= lastHash) {
        invalidate(copy.hash());
      }
    }
  }

  void viewChanged() {
    directory.retainHolders(holder -> turn.roster().member(holder) != null);
  }

  /** The asker's own registration may be from an earlier try, with no copy behind it. */
  private boolean hasActiveHolderBesides(long hash, int asker) {
    return directory
        .holders(hash)
        .intStream()
        .anyMatch(holder -> holder != asker && turn.roster().isActive(holder));
  }

  private void makeRoomFor(long hash) {
    while (directory.isFullFor(hash) || directory.lacksPages()) {
      if (directory.isFullFor(hash) || !copiesGiveWay.getAsBoolean()) {
        invalidate(directory.victimFor(hash));
      }
    }
  }
}
