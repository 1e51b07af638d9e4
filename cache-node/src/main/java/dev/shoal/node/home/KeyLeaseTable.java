package dev.shoal.node.home;

import dev.shoal.fleet.v1.HeldLease;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.LeaseTimes;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The fill leases and write leases of a home's keys. They are the I and Q leases of Ghandeharizadeh
 * and Nguyen, "A Comparison of Two Cache Augmented SQL Architectures" (2018). A key has either one
 * fill lease or any number of write leases. A lease is never evicted, because forgetting a write
 * lease would allow a stale fill. When the table is full, it refuses new leases instead.
 *
 * <p>The table also knows for how long a key has gone unwritten. A fill lease that had been granted
 * at any moment of that time would still be valid, so a new one covers a load from back then.
 */
public final class KeyLeaseTable {
  /** Returned instead of a token when the lease is not granted. */
  public static final long REFUSED = 0;

  private static final long FILL_LEASE_NANOS = TimeUnit.SECONDS.toNanos(10);

  private static final class Lease {
    final long token;
    final boolean write;

    /**
     * The member and the call that asked for the lease, so that a repeated request gets the same
     * token.
     */
    final int caller;

    final long call;
    long expiresAt;

    /** Set if the lease was given back or voided, and so did not run out. */
    boolean ended;

    /**
     * Set if another write may have committed while this lease was held. This lease's value may
     * then be out of date, and must not be stored.
     */
    boolean overlapped;

    /**
     * The nodes that held the key when the lease began, to which the new value will be offered. It
     * is only a hint, and is not handed over with the slot.
     */
    IntList formerHolders = IntList.of();

    Lease(long token, boolean write, int caller, long call, long expiresAt) {
      this.token = token;
      this.write = write;
      this.caller = caller;
      this.call = call;
      this.expiresAt = expiresAt;
    }
  }

  private final EventContext context;
  private final VersionAndTokenGenerator versions;
  private final int maxLeases;
  private final NavigableMap<Long, List<Lease>> byHash = new TreeMap<>();
  private final LastWriteTable lastWrites = new LastWriteTable();
  private int count;

  /**
   * Creates a table for Snapshot mode, where versions come from the commit log and not from the
   * generator of the tokens.
   */
  public KeyLeaseTable(EventContext context, int maxLeases) {
    this(context, VersionAndTokenGenerator.inUpperHalf(context), maxLeases);
  }

  KeyLeaseTable(EventContext context, VersionAndTokenGenerator versions, int maxLeases) {
    this.context = context;
    this.versions = versions;
    this.maxLeases = maxLeases;
  }

  public boolean isBeingWritten(long hash) {
    return find(hash, lease -> lease.write) != null;
  }

  public boolean isBeingFilled(long hash) {
    return find(hash, lease -> !lease.write) != null;
  }

  public boolean holdsFill(long hash, long token) {
    return find(hash, lease -> !lease.write && lease.token == token) != null;
  }

  /** Returns whether the write lease is live and no other write has overlapped it. */
  public boolean isSoleWriter(long hash, long token) {
    return find(hash, lease -> lease.write && lease.token == token && !lease.overlapped) != null;
  }

  /**
   * Grants a fill lease and returns its token, or {@link #REFUSED}. The caller must have checked
   * that the key has no write lease. Fill leases are refused once the table is half full, which
   * keeps room for write leases.
   */
  public long grantFill(long hash, int caller, long call) {
    Lease held = find(hash, lease -> true);
    if (held != null) {
      return held.caller == caller && held.call == call ? held.token : REFUSED;
    }
    if (count >= maxLeases / 2) {
      return REFUSED;
    }
    return add(
        hash,
        new Lease(versions.next(hash), false, caller, call, context.now() + FILL_LEASE_NANOS));
  }

  /**
   * Returns for how long a key that has a fill lease has been neither written nor under a write
   * lease, less the margin for another machine's clock.
   *
   * @param knownSinceNanos the time from which this table has seen all the writes of the key's slot
   */
  public long unchangedNanos(long hash, long knownSinceNanos) {
    return LeaseTimes.atMost(
        context.now() - Math.max(knownSinceNanos, lastWrites.lastWriteNanos(hash)));
  }

  /**
   * Returns for how long no write lease in the slot of a key that has a fill lease has run out or
   * been lost. The margin and {@code knownSinceNanos} are as for {@link #unchangedNanos}.
   */
  public long undoubtedNanos(long hash, long knownSinceNanos) {
    return LeaseTimes.atMost(
        context.now() - Math.max(knownSinceNanos, lastWrites.lastExpiryNanos(hash)));
  }

  /** Ends a fill lease, and returns whether it was still live. */
  public boolean endFill(long hash, long token) {
    return remove(hash, lease -> !lease.write && lease.token == token) != null;
  }

  /**
   * Grants a write lease and returns its token, or {@link #REFUSED} if the table is full. Any other
   * lease on the key loses its right to store a value.
   *
   * @param othersUnknown whether a failed home may have granted write leases that are still running
   */
  public long grantWrite(
      long hash, int caller, long call, IntList formerHolders, boolean othersUnknown) {
    Lease held = find(hash, lease -> lease.write && lease.caller == caller && lease.call == call);
    if (held != null) {
      return held.token;
    }
    if (count >= maxLeases) {
      return REFUSED;
    }
    Lease lease =
        new Lease(
            versions.next(hash), true, caller, call, context.now() + LeaseTimes.WRITE_LEASE_NANOS);
    lease.overlapped = othersUnknown || isBeingWritten(hash);
    lease.formerHolders = formerHolders;
    voidLeases(hash);
    return add(hash, lease);
  }

  public boolean renewWrite(long hash, long token) {
    Lease held = find(hash, lease -> lease.write && lease.token == token);
    if (held != null) {
      held.expiresAt = Math.max(held.expiresAt, context.now() + LeaseTimes.WRITE_LEASE_NANOS);
    }
    return held != null;
  }

  /**
   * Ends a write lease. If it was live and no other write overlapped it, returns the nodes that
   * held the key when it began. Otherwise it returns nothing, and the caller must not store the
   * lease's value.
   */
  public Optional<IntList> endWrite(long hash, long token) {
    return Optional.ofNullable(remove(hash, lease -> lease.write && lease.token == token))
        .filter(ended -> !ended.overlapped)
        .map(ended -> ended.formerHolders);
  }

  /**
   * Records that the key has been written. This ends its fill lease and marks its write leases as
   * overlapped, so that none of them can store a value.
   */
  public void voidLeases(long hash) {
    lastWrites.recordKey(hash, context.now());
    if (count == 0) {
      return;
    }
    remove(hash, lease -> !lease.write);
    live(hash).forEach(lease -> lease.overlapped = true);
  }

  /** Records that a range of keys within one slot has been written. */
  public void voidLeases(long firstHash, long lastHash) {
    lastWrites.recordSlot(WireHashes.slotOf(firstHash), context.now());
    List.copyOf(byHash.subMap(firstHash, true, lastHash, true).keySet()).forEach(this::voidLeases);
  }

  public void sweep() {
    List.copyOf(byHash.keySet()).forEach(this::live);
  }

  public void clear(int slot) {
    var leases = in(slot);
    leases.values().forEach(ofKey -> count -= ofKey.size());
    leases.clear();
  }

  public List<HeldLease> export(int slot) {
    List<HeldLease> held = new ArrayList<>();
    for (long hash : List.copyOf(in(slot).keySet())) {
      for (Lease lease : live(hash)) {
        held.add(
            HeldLease.newBuilder()
                .setHash(hash)
                .setToken(lease.token)
                .setWrite(lease.write)
                .setOverlapped(lease.overlapped)
                .setRemainingNanos(lease.expiresAt - context.now())
                .setCaller(lease.caller)
                .setCall(lease.call)
                .build());
      }
    }
    return held;
  }

  public void inherit(HeldLease held) {
    long expiresAt = context.now() + LeaseTimes.atLeast(held.getRemainingNanos());
    Lease lease =
        new Lease(held.getToken(), held.getWrite(), held.getCaller(), held.getCall(), expiresAt);
    lease.overlapped = held.getOverlapped();
    add(held.getHash(), lease);
  }

  private NavigableMap<Long, List<Lease>> in(int slot) {
    return byHash.subMap(WireHashes.firstInSlot(slot), true, WireHashes.lastInSlot(slot), true);
  }

  private long add(long hash, Lease lease) {
    byHash.computeIfAbsent(hash, none -> new ArrayList<>(1)).add(lease);
    count++;
    return lease.token;
  }

  private @Nullable Lease find(long hash, Predicate<Lease> wanted) {
    for (Lease lease : live(hash)) {
      if (wanted.test(lease)) {
        return lease;
      }
    }
    return null;
  }

  private @Nullable Lease remove(long hash, Predicate<Lease> wanted) {
    Lease lease = find(hash, wanted);
    if (lease != null) {
      lease.ended = true;
      lease.expiresAt = context.now();
      live(hash);
    }
    return lease;
  }

  /** Removes the key's expired leases, and returns the rest. */
  private List<Lease> live(long hash) {
    List<Lease> leases = byHash.get(hash);
    if (leases == null) {
      return List.of();
    }
    for (Lease lease : leases) {
      // The writer's commit may have come at any time until its lease ended.
      if (lease.write && lease.ended) {
        lastWrites.recordKey(hash, lease.expiresAt);
      } else if (lease.write && lease.expiresAt <= context.now()) {
        lastWrites.recordExpiry(hash, lease.expiresAt);
      }
    }
    count -= leases.size();
    leases.removeIf(lease -> lease.expiresAt <= context.now());
    count += leases.size();
    if (leases.isEmpty()) {
      byHash.remove(hash);
    }
    return leases;
  }
}
