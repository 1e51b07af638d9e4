package dev.shoal.node.membership;

import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.node.store.ClockReading;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * The heartbeat leases that this node has granted as a home. The control loop grants them. The
 * partitions read them to learn when a holder has lapsed, and cap them while a holder owes an
 * acknowledgement.
 *
 * <p>No lease extends more than {@link #LEASE_NANOS} past the sending of an invalidation that its
 * holder has not acknowledged. By that time the holder has therefore either dropped the copy or
 * lost its lease. A partition may decide that a holder has lapsed just as the control loop grants
 * it a new lease. That race is safe, because the grant reaches the holder after the holder's own
 * deadline, and so begins a new lease term there.
 */
public final class GrantedHeartbeatLeases {
  /** The length of a heartbeat lease, unless something caps it. */
  public static final long LEASE_NANOS = TimeUnit.SECONDS.toNanos(3);

  /** The value to pass to {@link #limit} when the holder has acknowledged every invalidation. */
  public static final long NOTHING_OWED = Long.MAX_VALUE;

  private final int partitions;
  private final Map<Integer, HolderLease> holders = new ConcurrentHashMap<>();
  private final AtomicIntegerArray coveredSince = new AtomicIntegerArray(WireHashes.SLOTS);

  private final class HolderLease {
    volatile long grantedUntil = ClockReading.NEVER;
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
    return holder == null ? ClockReading.NEVER : holder.grantedUntil;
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
   * lease allow. Returns the nanoseconds from now until the lease ends, or 0.
   */
  long grant(int member, long quorumLeaseUntil, long now) {
    HolderLease holder = holder(member);
    long from = now;
    for (int i = 0; i < partitions; i++) {
      from = Math.min(from, holder.owedSince.get(i));
    }
    long until = Math.min(from + LEASE_NANOS, quorumLeaseUntil);
    if (until <= now) {
      return 0;
    }
    holder.grantedUntil = Math.max(holder.grantedUntil, until);
    return until - now;
  }

  void forgetDeparted(IndexedView view, long now) {
    holders.keySet().removeIf(id -> view.member(id) == null && grantedUntil(id) <= now);
  }

  private HolderLease holder(int member) {
    return holders.computeIfAbsent(member, id -> new HolderLease());
  }
}
