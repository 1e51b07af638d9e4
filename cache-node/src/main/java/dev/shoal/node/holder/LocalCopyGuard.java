package dev.shoal.node.holder;

import dev.shoal.fleet.v1.Drop;
import dev.shoal.fleet.v1.ExpiryExtension;
import dev.shoal.fleet.v1.Found;
import dev.shoal.fleet.v1.Invalidate;
import dev.shoal.fleet.v1.Invalidated;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.NotHeld;
import dev.shoal.fleet.v1.Peek;
import dev.shoal.memory.SlotLeases;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.ObjectCopy;
import dev.shoal.node.store.StorePartition;
import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Guards a partition's store, so that a copy is installed only while its home has it registered.
 * Every installation and removal goes through this class.
 *
 * <p>The caller opens a {@link Claim} before it asks the home to register a copy, and installs the
 * copy under that claim. Two things can make the copy stale before the home's answer arrives, and
 * the claim catches both. An invalidation that overtakes the answer is recorded on the claim. A
 * lapse of the slot's heartbeat lease changes the lease term, which then differs from the claim's.
 *
 * <p>The home is told of a drop only when this node has neither a copy nor an open claim for the
 * key, so the drop is true of every earlier registration.
 */
final class LocalCopyGuard {
  /** An installation of one key that is waiting for the home's answer. */
  static final class Claim {
    final long hash;
    final long generation;
    private final int term;
    private long invalidThrough;

    /** The open claim of the same key that was made before this one. */
    private @Nullable Claim earlier;

    private Claim(long hash, long generation, int term) {
      this.hash = hash;
      this.generation = generation;
      this.term = term;
    }
  }

  private final EventContext context;
  private final StorePartition partition;
  private final SlotLeases leases;

  /** The latest open claim of each key. */
  private final Long2ObjectMap<Claim> claims = new Long2ObjectOpenHashMap<>();

  private final OpenClaims openClaims = new OpenClaims();
  private long generation;

  LocalCopyGuard(EventContext context, StorePartition partition, SlotLeases leases) {
    this.context = context;
    this.partition = partition;
    this.leases = leases;
  }

  boolean isClaimed(long hash) {
    return claims.containsKey(hash);
  }

  Claim claim(long hash) {
    int slot = WireHashes.slotOf(hash);
    Claim claim = new Claim(hash, ++generation, leases.term(slot));
    // If this thread stalled during the event and the slot has moved meanwhile, the term may be
    // that of the new home while the request goes to the old one. Such a claim must never install
    // anything.
    if (context.hasMovedSince(slot)) {
      claim.invalidThrough = Long.MAX_VALUE;
    }
    claim.earlier = claims.put(hash, claim);
    openClaims.onOpened(claim.generation);
    return claim;
  }

  void afterPresentClaims(Runnable action) {
    openClaims.afterPresentClaims(action);
  }

  void abandon(Claim claim) {
    openClaims.onClosed(claim.generation);
    Claim latest = claims.get(claim.hash);
    if (latest == claim && claim.earlier == null) {
      claims.remove(claim.hash);
    } else if (latest == claim) {
      claims.put(claim.hash, claim.earlier);
    } else {
      for (Claim later = latest; later != null; later = later.earlier) {
        if (later.earlier == claim) {
          later.earlier = claim.earlier;
        }
      }
    }
  }

  /**
   * Abandons a claim that the home may have registered, and tells the home to remove the record.
   */
  void withdraw(Claim claim) {
    abandon(claim);
    sendDrop(claim.hash);
  }

  /**
   * Closes the claim and installs the copy that the home has registered, unless the copy has become
   * stale meanwhile or does not fit. Returns whether it was installed.
   */
  boolean install(Claim claim, ObjectCopy copy, boolean primary) {
    abandon(claim);
    boolean installed =
        copy.version() > claim.invalidThrough
            && copy.version() >= partition.versionOf(claim.hash)
            && leases.covers(WireHashes.slotOf(claim.hash), claim.term, context.now())
            && partition.put(
                claim.hash, copy, claim.term, primary, context.clockReading(), this::sendDrop);
    if (!installed) {
      sendDrop(claim.hash);
    }
    return installed;
  }

  /** Removes the copy and tells its home, unless another version has replaced it. */
  void release(long hash, long version) {
    if (partition.versionOf(hash) == version) {
      partition.remove(hash);
      sendDrop(hash);
    }
  }

  boolean reclaimMemory() {
    return partition.reclaimMemory(context.clockReading(), this::sendDrop);
  }

  void sweep() {
    partition.sweep(context.clockReading(), this::sendDrop);
  }

  void invalidate(int home, KeyMessage message) {
    long hash = message.getHash();
    Invalidate invalidate = message.getInvalidate();
    long version = invalidate.getVersion();
    long held = partition.versionOf(hash);
    if (held == version && invalidate.hasExtension()) {
      ExpiryExtension extension = invalidate.getExtension();
      partition.relabel(
          hash,
          invalidate.getExtendedVersion(),
          extension.getExpiresAt(),
          extension.getFlags(),
          context.clockReading(),
          this::sendDrop);
    } else if (held <= version) {
      partition.remove(hash);
    }
    if (invalidate.hasExtension()) {
      // The home has registered this node for the new version, whether it has a copy or not.
      sendDrop(hash);
    }
    for (Claim claim = claims.get(hash); claim != null; claim = claim.earlier) {
      claim.invalidThrough = Math.max(claim.invalidThrough, version);
    }
    context.send(
        home, EventContext.about(message).setInvalidated(Invalidated.getDefaultInstance()));
  }

  /**
   * Builds the answer to a peek: the local copy if it is servable, and otherwise a notice that it
   * is not held.
   */
  KeyMessage.Builder peek(KeyMessage message) {
    Peek peek = message.getPeek();
    ObjectCopy copy = partition.read(message.getHash(), peek.getKey(), context.clockReading());
    KeyMessage.Builder answer = EventContext.about(message);
    return copy == null
        ? answer.setNotHeld(NotHeld.newBuilder().setVersion(peek.getVersion()))
        : answer.setFound(found(copy));
  }

  static Found found(ObjectCopy copy) {
    return Found.newBuilder().setValue(copy.value()).setVersion(copy.version()).build();
  }

  private void sendDrop(long hash) {
    if (!isClaimed(hash) && partition.versionOf(hash) == 0) {
      context.send(
          context.view().homeOf(hash),
          EventContext.about(hash, 0).setDrop(Drop.newBuilder().setGeneration(++generation)));
    }
  }
}
