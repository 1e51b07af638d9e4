package dev.shoal.node.holder;

import dev.shoal.fleet.v1.Drop;
import dev.shoal.fleet.v1.Found;
import dev.shoal.fleet.v1.Invalidated;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.NotHeld;
import dev.shoal.fleet.v1.Peek;
import dev.shoal.memory.SlotLeases;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.ObjectCopy;
import dev.shoal.node.store.StorePartition;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The only way into and out of a partition's store.
 *
 * <p>A copy goes in only under a {@link Claim} that was opened before the home was asked to
 * register it. An invalidation that overtakes the home's answer leaves its mark on the claim, and a
 * lapse of the slot's lease changes the epoch that the claim remembers, so neither can be outrun. A
 * drop is sent only when there is neither a copy nor a claim, so it is true of every earlier
 * generation.
 */
final class LocalCopyGuard {
  /** The intent to install a copy of one key. */
  static final class Claim {
    final long hash;
    final long generation;
    private final int epoch;
    private long invalidThrough;

    private Claim(long hash, long generation, int epoch) {
      this.hash = hash;
      this.generation = generation;
      this.epoch = epoch;
    }
  }

  private final EventContext turn;
  private final StorePartition partition;
  private final SlotLeases leases;
  private final Map<Long, List<Claim>> claims = new HashMap<>();
  private long generation;

  LocalCopyGuard(EventContext turn, StorePartition partition, SlotLeases leases) {
    this.turn = turn;
    this.partition = partition;
    this.leases = leases;
  }

  boolean isClaimed(long hash) {
    return claims.containsKey(hash);
  }

  Claim claim(long hash) {
    int slot = WireHashes.slotOf(hash);
    Claim claim = new Claim(hash, ++generation, leases.epoch(slot));
    // A thread that stalled mid-turn could pair a new home's epoch with the old home's word.
    if (turn.hasMovedSince(slot)) {
      claim.invalidThrough = Long.MAX_VALUE;
    }
    claims.computeIfAbsent(hash, none -> new ArrayList<>(1)).add(claim);
    return claim;
  }

  void abandon(Claim claim) {
    claims.computeIfPresent(
        claim.hash,
        (hash, open) -> {
          open.remove(claim);
          return open.isEmpty() ? null : open;
        });
  }

  /** Abandons a claim that the home may have registered. */
  void withdraw(Claim claim) {
    abandon(claim);
    sendDrop(claim.hash);
  }

  /** Ends the claim with the copy that the home has registered. Returns whether it went in. */
  boolean install(Claim claim, ObjectCopy copy, boolean primary) {
    abandon(claim);
    boolean installed =
        copy.version() > claim.invalidThrough
            && copy.version() >= partition.versionOf(claim.hash)
            && leases.covers(WireHashes.slotOf(claim.hash), claim.epoch, turn.now())
            && partition.put(claim.hash, copy, claim.epoch, primary, turn.moment(), this::sendDrop);
    if (!installed) {
      sendDrop(claim.hash);
    }
    return installed;
  }

  /** Gives up the copy, unless another version has taken its place. */
  void release(long hash, long version) {
    if (partition.versionOf(hash) == version) {
      partition.remove(hash);
      sendDrop(hash);
    }
  }

  boolean giveWay() {
    return partition.giveWay(turn.moment(), this::sendDrop);
  }

  void sweep() {
    partition.sweep(turn.moment(), this::sendDrop);
  }

  void invalidate(int home, KeyMessage message) {
    long hash = message.getHash();
    long version = message.getInvalidate().getVersion();
    if (partition.versionOf(hash) <= version) {
      partition.remove(hash);
    }
    for (Claim claim : claims.getOrDefault(hash, List.of())) {
      claim.invalidThrough = Math.max(claim.invalidThrough, version);
    }
    turn.send(home, EventContext.about(message).setInvalidated(Invalidated.getDefaultInstance()));
  }

  /** The answer to a peek. */
  KeyMessage.Builder peek(KeyMessage message) {
    Peek peek = message.getPeek();
    ObjectCopy copy = partition.read(message.getHash(), peek.getKey(), turn.moment());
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
      turn.send(
          turn.roster().homeOf(hash),
          EventContext.about(hash, 0).setDrop(Drop.newBuilder().setGeneration(++generation)));
    }
  }
}
