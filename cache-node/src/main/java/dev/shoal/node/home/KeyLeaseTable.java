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
 * Fill leases and write leases, which are the I and Q leases of Ghandeharizadeh and Nguyen. A key
 * has one fill lease, or any number of write leases. None is ever evicted: when there are too many,
 * no more are granted.
 */
public final class KeyLeaseTable {
  /** In place of a token: the lease cannot be had. */
  public static final long REFUSED = 0;

  private static final long FILL_LEASE = TimeUnit.SECONDS.toNanos(10);

  private static final class Lease {
    final long token;
    final boolean write;

    /** Who asked, so that asking again gives the same lease. */
    final int caller;

    final long call;
    long expiresAt;

    /** Another write may have committed meanwhile, so this one's value may not be the latest. */
    boolean overlapped;

    /** Where to write the new value through to. A hint, which does not move with the slot. */
    IntList formerHolders = IntList.of();

    Lease(long token, boolean write, int caller, long call, long expiresAt) {
      this.token = token;
      this.write = write;
      this.caller = caller;
      this.call = call;
      this.expiresAt = expiresAt;
    }
  }

  private final EventContext turn;
  private final VersionGenerator stamps;
  private final int most;
  private final NavigableMap<Long, List<Lease>> byHash = new TreeMap<>();
  private int count;

  /** For a home whose versions come from elsewhere. */
  public KeyLeaseTable(EventContext turn, int most) {
    this(turn, VersionGenerator.inUpperHalf(turn), most);
  }

  KeyLeaseTable(EventContext turn, VersionGenerator stamps, int most) {
    this.turn = turn;
    this.stamps = stamps;
    this.most = most;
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

  /** Whether the write lease is live, and has been alone throughout. */
  public boolean isSoleWriter(long hash, long token) {
    return find(hash, lease -> lease.write && lease.token == token && !lease.overlapped) != null;
  }

  /** The key must have no write lease. Fills leave half the room to writes. */
  public long grantFill(long hash, int caller, long call) {
    Lease held = find(hash, lease -> true);
    if (held != null) {
      return held.caller == caller && held.call == call ? held.token : REFUSED;
    }
    if (count >= most / 2) {
      return REFUSED;
    }
    return add(hash, new Lease(stamps.next(hash), false, caller, call, turn.now() + FILL_LEASE));
  }

  /** Returns whether the lease was live. */
  public boolean endFill(long hash, long token) {
    return remove(hash, lease -> !lease.write && lease.token == token) != null;
  }

  /**
   * @param othersUnknown whether a former home may have granted leases that are still running
   */
  public long grantWrite(
      long hash, int caller, long call, IntList formerHolders, boolean othersUnknown) {
    Lease held = find(hash, lease -> lease.write && lease.caller == caller && lease.call == call);
    if (held != null) {
      return held.token;
    }
    if (count >= most) {
      return REFUSED;
    }
    Lease lease =
        new Lease(stamps.next(hash), true, caller, call, turn.now() + LeaseTimes.WRITE_LEASE);
    lease.overlapped = othersUnknown || isBeingWritten(hash);
    lease.formerHolders = formerHolders;
    spoil(hash);
    return add(hash, lease);
  }

  public boolean renewWrite(long hash, long token) {
    Lease held = find(hash, lease -> lease.write && lease.token == token);
    if (held != null) {
      held.expiresAt = Math.max(held.expiresAt, turn.now() + LeaseTimes.WRITE_LEASE);
    }
    return held != null;
  }

  /**
   * Returns those that held the key as the lease began, if it was live and alone throughout. Only
   * then may it end with a value.
   */
  public Optional<IntList> endWrite(long hash, long token) {
    return Optional.ofNullable(remove(hash, lease -> lease.write && lease.token == token))
        .filter(ended -> !ended.overlapped)
        .map(ended -> ended.formerHolders);
  }

  /** The key has been written, so no lease on it may end with a value. */
  public void spoil(long hash) {
    remove(hash, lease -> !lease.write);
    live(hash).forEach(lease -> lease.overlapped = true);
  }

  public void spoil(long firstHash, long lastHash) {
    List.copyOf(byHash.subMap(firstHash, true, lastHash, true).keySet()).forEach(this::spoil);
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
                .setRemainingNanos(lease.expiresAt - turn.now())
                .setCaller(lease.caller)
                .setCall(lease.call)
                .build());
      }
    }
    return held;
  }

  public void inherit(HeldLease held) {
    long expiresAt = turn.now() + LeaseTimes.atLeast(held.getRemainingNanos());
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
      lease.expiresAt = turn.now();
      live(hash);
    }
    return lease;
  }

  /** The key's leases, after letting go of those that have ended. */
  private List<Lease> live(long hash) {
    List<Lease> leases = byHash.get(hash);
    if (leases == null) {
      return List.of();
    }
    count -= leases.size();
    leases.removeIf(lease -> lease.expiresAt <= turn.now());
    count += leases.size();
    if (leases.isEmpty()) {
      byHash.remove(hash);
    }
    return leases;
  }
}
