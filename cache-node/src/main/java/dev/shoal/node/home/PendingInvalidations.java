package dev.shoal.node.home;

import dev.shoal.fleet.v1.Invalidate;
import dev.shoal.node.home.HolderDirectory.Registration;
import dev.shoal.node.membership.GrantedHeartbeatLeases;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.ClockReading;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.LeaseTimes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.SequencedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The invalidations that this home has sent and that their holders have not yet acknowledged. Each
 * is resent until it is acknowledged, or is deferred because the holder's heartbeat lease has
 * lapsed. {@link GrantedHeartbeatLeases} caps that lease, so one of the two happens within a
 * bounded time.
 */
final class PendingInvalidations {
  private final EventContext context;
  private final DeferredInvalidations deferred;
  private final GrantedHeartbeatLeases grants;
  private final int partition;

  /** The pending invalidations by holder, and for each holder by id, oldest first. */
  private final Map<Integer, SequencedMap<Long, SentInvalidation>> byHolder = new TreeMap<>();

  private final NavigableMap<Long, List<SentInvalidation>> byHash = new TreeMap<>();
  private final Queue<Long> cleared = new ArrayDeque<>();

  /**
   * For each slot, the time until which holders may still be serving under heartbeat leases from
   * its previous home.
   */
  private final long[] inheritedUntil = new long[WireHashes.SLOTS];

  private long lastId;
  private int size;

  PendingInvalidations(
      EventContext context, GrantedHeartbeatLeases grants, int partition, int maxDeferred) {
    deferred = new DeferredInvalidations(context, grants, maxDeferred);
    this.context = context;
    this.grants = grants;
    this.partition = partition;
    Arrays.fill(inheritedUntil, ClockReading.NEVER);
  }

  void inheritLeases(int slot) {
    inheritedUntil[slot] = context.now() + LeaseTimes.atLeast(LeaseTimes.HEARTBEAT_LEASE_NANOS);
  }

  /** Returns whether the holder's lease on the key's slot has run out. */
  boolean hasLapsed(int holder, long hash) {
    return context.now()
        >= Math.max(grants.grantedUntil(holder), inheritedUntil[WireHashes.slotOf(hash)]);
  }

  void invalidate(Registration copy) {
    invalidate(copy, Invalidate.newBuilder());
  }

  /** Invalidates a copy with a message that may also offer its holder an extension. */
  void invalidate(Registration copy, Invalidate.Builder message) {
    SentInvalidation owed =
        new SentInvalidation(
            ++lastId, copy, message.setVersion(copy.version()).build(), context.now());
    owed.sendIfDue(context);
    if (tryToDefer(owed)) {
      return;
    }
    byHolder.computeIfAbsent(copy.holder(), none -> new LinkedHashMap<>()).put(owed.id, owed);
    byHash.computeIfAbsent(copy.hash(), none -> new ArrayList<>(1)).add(owed);
    size++;
    publishOldest(copy.holder());
  }

  void acknowledged(int holder, long id) {
    deferred.acknowledged(holder, id);
    stopWaiting(holder, id);
  }

  private boolean tryToDefer(SentInvalidation owed) {
    return hasLapsed(owed.copy.holder(), owed.copy.hash()) && deferred.tryToAdd(owed);
  }

  private void stopWaiting(int holder, long id) {
    SequencedMap<Long, SentInvalidation> ofHolder = byHolder.get(holder);
    SentInvalidation owed = ofHolder == null ? null : ofHolder.remove(id);
    if (owed == null) {
      return;
    }
    size--;
    publishOldest(holder);
    List<SentInvalidation> ofKey = byHash.getOrDefault(owed.copy.hash(), new ArrayList<>());
    ofKey.remove(owed);
    if (ofKey.isEmpty()) {
      byHash.remove(owed.copy.hash());
      cleared.add(owed.copy.hash());
    }
  }

  void tick() {
    deferred.tick();
    if (size == 0) {
      return;
    }
    for (SentInvalidation owed :
        byHolder.values().stream().flatMap(it -> it.values().stream()).toList()) {
      if (tryToDefer(owed)) {
        stopWaiting(owed.copy.holder(), owed.id);
      } else {
        owed.sendIfDue(context);
      }
    }
  }

  /** Returns the hash of the next key whose last pending invalidation has ended, or null. */
  @Nullable Long nextCleared() {
    return cleared.poll();
  }

  boolean isOwed(long hash) {
    return byHash.containsKey(hash);
  }

  /**
   * Returns the id of the latest invalidation. Passed to {@link #isOwedIn}, it stands for all those
   * that were sent up to now.
   */
  long mark() {
    return lastId;
  }

  boolean isOwedIn(int slot, long mark) {
    // A key's invalidations are listed oldest first, so only the first needs checking.
    return size > 0 && in(slot).values().stream().anyMatch(ofKey -> ofKey.getFirst().id <= mark);
  }

  List<Registration> owedIn(int slot) {
    return in(slot).values().stream().flatMap(List::stream).map(owed -> owed.copy).toList();
  }

  int size() {
    return size;
  }

  private NavigableMap<Long, List<SentInvalidation>> in(int slot) {
    return byHash.subMap(WireHashes.firstInSlot(slot), true, WireHashes.lastInSlot(slot), true);
  }

  private void publishOldest(int holder) {
    SequencedMap<Long, SentInvalidation> ofHolder = byHolder.get(holder);
    if (ofHolder == null || ofHolder.isEmpty()) {
      byHolder.remove(holder);
      grants.limit(holder, partition, GrantedHeartbeatLeases.NOTHING_OWED);
    } else {
      grants.limit(holder, partition, ofHolder.firstEntry().getValue().since);
    }
  }
}
