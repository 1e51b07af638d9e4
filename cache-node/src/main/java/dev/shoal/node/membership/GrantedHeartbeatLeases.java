package dev.shoal.node.membership;

import dev.shoal.fleet.v1.Grant;
import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.node.store.ClockReading;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.LeaseTimes;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;

/**
 * The heartbeat leases that this node has granted as a home. The control loop grants them. The
 * partitions read them to learn when a holder has lapsed, and cap them while a holder owes an
 * acknowledgement.
 *
 * <p>No lease extends more than one lease past the sending of an invalidation that its holder has
 * not acknowledged. By that time the holder has therefore either dropped the copy or lost its
 * lease.
 *
 * <p>Writes do not wait for a holder that has lapsed. Its invalidations are <em>deferred</em>: they
 * are still sent, and it gets no new lease until each has been acknowledged or abandoned.
 * Abandoning one changes the holder's <em>continuity</em> number, and the holder keeps its copies
 * across a lapse only if that number is unchanged. Deferring and granting change one atomic value,
 * so a grant can never overlook an invalidation that a partition has just deferred.
 */
public final class GrantedHeartbeatLeases {

  /** The value to pass to {@link #limit} when the holder has acknowledged every invalidation. */
  public static final long NOTHING_OWED = Long.MAX_VALUE;

  private final int partitions;
  private final Map<Integer, HolderLease> holders = new ConcurrentHashMap<>();
  private final AtomicIntegerArray coveredSince = new AtomicIntegerArray(WireHashes.SLOTS);

  private record LeaseState(long grantedUntil, int deferred, int continuity) {}

  private final class HolderLease {
    final AtomicReference<LeaseState> state =
        new AtomicReference<>(new LeaseState(ClockReading.NEVER, 0, 1));
    final AtomicLongArray owedSince = new AtomicLongArray(partitions);

    HolderLease() {
      for (int i = 0; i < partitions; i++) {
        owedSince.set(i, NOTHING_OWED);
      }
    }
  }

  GrantedHeartbeatLeases(int partitions) {
    this.partitions = partitions;
  }

  /** Returns when the member's lease ends, on this node's monotonic clock. */
  public long grantedUntil(int member) {
    HolderLease holder = holders.get(member);
    return holder == null ? ClockReading.NEVER : holder.state.get().grantedUntil();
  }

  /**
   * Counts one more deferred invalidation for the member, and returns true, if its lease has ended.
   * The caller must then call {@link #endDeferred} once.
   */
  public boolean deferIfLapsed(int member, long now) {
    AtomicReference<LeaseState> state = holder(member).state;
    for (LeaseState old = state.get(); now >= old.grantedUntil(); old = state.get()) {
      if (state.compareAndSet(
          old, new LeaseState(old.grantedUntil(), old.deferred() + 1, old.continuity()))) {
        return true;
      }
    }
    return false;
  }

  public void endDeferred(int member, boolean acknowledged) {
    holder(member)
        .state
        .updateAndGet(old ->
            new LeaseState(
                old.grantedUntil(), old.deferred() - 1, old.continuity() + (acknowledged ? 0 : 1)));
  }

  /**
   * Caps the member's future leases, by recording when the partition first sent the oldest
   * invalidation that the member has not acknowledged.
   */
  public void limit(int member, int partition, long owedSince) {
    holder(member).owedSince.set(partition, owedSince);
  }

  /**
   * Lets leases cover the slot. Until its directory has arrived or is known to be empty, this node
   * could not invalidate the slot's copies, so it withholds the slot from every grant.
   */
  public void cover(int slot, int since) {
    coveredSince.set(slot, since);
  }

  boolean covers(int slot, SlotRange range) {
    return coveredSince.get(slot) == range.getSince();
  }

  /**
   * Extends the member's lease as far as its unacknowledged invalidations and this node's quorum
   * lease allow. Returns a grant with its length, which may be 0, and its continuity number.
   */
  Grant.Builder grant(int member, long quorumLeaseUntil, long now) {
    HolderLease holder = holder(member);
    long from = now;
    for (int i = 0; i < partitions; i++) {
      from = Math.min(from, holder.owedSince.get(i));
    }
    long until = Math.min(from + LeaseTimes.HEARTBEAT_LEASE_NANOS, quorumLeaseUntil);
    if (until <= now) {
      return Grant.newBuilder();
    }
    // The lease is recorded even if it is withheld. Later invalidations are then not deferred, so
    // a stream of writes cannot keep the holder from ever getting it.
    LeaseState granted =
        holder.state.updateAndGet(old ->
            new LeaseState(Math.max(old.grantedUntil(), until), old.deferred(), old.continuity()));
    return granted.deferred() > 0
        ? Grant.newBuilder()
        : Grant.newBuilder().setLeaseNanos(until - now).setContinuity(granted.continuity());
  }

  void forgetDeparted(IndexedView view, long now) {
    holders
        .entrySet()
        .removeIf(holder -> {
          LeaseState state = holder.getValue().state.get();
          return view.member(holder.getKey()) == null
              && state.grantedUntil() <= now
              && state.deferred() == 0;
        });
  }

  private HolderLease holder(int member) {
    return holders.computeIfAbsent(member, id -> new HolderLease());
  }
}
