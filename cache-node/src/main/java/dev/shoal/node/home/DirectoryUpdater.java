package dev.shoal.node.home;

import dev.shoal.fleet.v1.ExpiryExtension;
import dev.shoal.fleet.v1.Invalidate;
import dev.shoal.fleet.v1.Promote;
import dev.shoal.fleet.v1.Register;
import dev.shoal.node.home.HolderDirectory.Registration;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.function.BooleanSupplier;

/**
 * Changes the directory in ways that never lose track of a servable copy. A holder is removed only
 * when it reports that it has dropped the copy, or at the moment when an invalidation for it
 * becomes pending.
 */
final class DirectoryUpdater {
  /**
   * All records of a key share one bucket of the directory, which must have room for others too.
   */
  private static final int MAX_HOLDERS = 512;

  private final EventContext context;
  private final HolderDirectory directory;
  private final PendingInvalidations invalidations;
  private final BooleanSupplier evictForDirectory;

  DirectoryUpdater(
      EventContext context,
      HolderDirectory directory,
      PendingInvalidations invalidations,
      BooleanSupplier evictForDirectory) {
    this.evictForDirectory = evictForDirectory;
    this.context = context;
    this.directory = directory;
    this.invalidations = invalidations;
  }

  long versionOf(long hash) {
    return directory.versionOf(hash);
  }

  IntList holders(long hash) {
    return directory.holders(hash);
  }

  /** Registers a copy. The caller must first have invalidated any other version of the key. */
  void add(Registration copy) {
    makeRoomFor(copy.hash());
    directory.add(copy);
  }

  /**
   * Registers another holder of the key's current version. Returns false if the requested version
   * is no longer the current one, if the key has too many holders, or if the holder offers to take
   * over from a draining node and an active holder already exists.
   */
  boolean join(long hash, int holder, Register request) {
    makeRoomFor(hash);
    int holders = forgetDepartedHolders(hash);
    if (holders == 0
        || directory.versionOf(hash) != request.getVersion()
        || holders >= MAX_HOLDERS
        || (request.getAsHeir() && hasActiveHolderBesides(hash, holder))) {
      return false;
    }
    directory.add(new Registration(hash, request.getVersion(), holder, request.getGeneration()));
    if (request.getAsPrimary()) {
      int former = directory.makeFirst(hash, holder);
      if (former != holder) {
        context.send(
            former, EventContext.about(hash, 0).setPromote(Promote.newBuilder().setRevoked(true)));
      }
    }
    return true;
  }

  void drop(long hash, int holder, long generation) {
    IntList holders = directory.holders(hash);
    directory.drop(hash, holder, generation);
    if (holders.size() > 1 && holders.getInt(0) == holder) {
      context.send(
          holders.getInt(1), EventContext.about(hash, 0).setPromote(Promote.getDefaultInstance()));
    }
  }

  /** Invalidates every copy of the key's current version, and returns their holders. */
  IntList invalidate(long hash) {
    return invalidateWith(hash, Invalidate.newBuilder());
  }

  /**
   * Invalidates the key's current version, and registers its holders for a new one that has the
   * same data and a later expiry. Each holder makes the new copy from its old one, so it is never
   * without a copy.
   */
  void extend(long hash, long extendedVersion, ExpiryExtension extension) {
    Invalidate.Builder message =
        Invalidate.newBuilder().setExtension(extension).setExtendedVersion(extendedVersion);
    invalidateWith(hash, message)
        .forEach(holder -> add(new Registration(hash, extendedVersion, holder, 0)));
  }

  private IntList invalidateWith(long hash, Invalidate.Builder message) {
    long version = directory.versionOf(hash);
    if (version == 0) {
      return IntList.of();
    }
    IntList holders = directory.holders(hash);
    directory.removeAll(hash);
    holders.forEach(
        holder -> invalidations.invalidate(new Registration(hash, version, holder, 0), message));
    return holders;
  }

  /** Invalidates every key whose hash is in the inclusive range, which must lie within one slot. */
  void invalidate(long firstHash, long lastHash) {
    for (Registration copy : directory.in(WireHashes.slotOf(firstHash))) {
      if (copy.hash() >= firstHash && copy.hash() <= lastHash) {
        invalidate(copy.hash());
      }
    }
  }

  void viewChanged() {
    directory.retainHolders(holder -> context.view().member(holder) != null);
  }

  /**
   * Returns whether an active member other than the asker holds the key. The asker is left out
   * because its record may come from an earlier attempt that installed no copy.
   */
  private boolean hasActiveHolderBesides(long hash, int asker) {
    return directory
        .holders(hash)
        .intStream()
        .anyMatch(holder -> holder != asker && context.view().isActive(holder));
  }

  /**
   * Removes the records of nodes that left without dropping their copies, once their leases have
   * ended. Returns how many holders remain.
   */
  private int forgetDepartedHolders(long hash) {
    IntList holders = directory.holders(hash);
    int remaining = holders.size();
    for (int i = holders.size() - 1; i >= 0; i--) {
      int holder = holders.getInt(i);
      if (context.view().member(holder) == null && invalidations.hasLapsed(holder, hash)) {
        drop(hash, holder, Long.MAX_VALUE);
        remaining--;
      }
    }
    return remaining;
  }

  private void makeRoomFor(long hash) {
    while (directory.isFullFor(hash) || directory.lacksPages()) {
      if (directory.isFullFor(hash) || !evictForDirectory.getAsBoolean()) {
        invalidate(directory.victimFor(hash));
      }
    }
  }
}
