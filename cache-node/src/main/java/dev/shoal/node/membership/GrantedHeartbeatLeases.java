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
 * The heartbeat leases that this node has granted as a home. The thread that grants them shares
 * this with the partitions, which wait on them and limit them.
 *
 * <p>No lease reaches further than {@link #LEASE} past an invalidation that its holder has not
 * acknowledged. So by then the holder has either dropped the copy or lapsed. A lapse may race with
 * a new grant: that grant arrives after the holder's own deadline, and so starts a new epoch there.
 */
public final class GrantedHeartbeatLeases {
  /** The longest heartbeat lease. */
  public static final long LEASE = TimeUnit.SECONDS.toNanos(3);

  /** For {@link #limit}: the holder has acknowledged everything. */
  public static final long NOTHING_OWED = Long.MAX_VALUE;

  private final int partitions;
  private final Map<Integer, Holder> holders = new ConcurrentHashMap<>();
  private final AtomicIntegerArray coveredSince = new AtomicIntegerArray(WireHashes.SLOTS);

  private final class Holder {
    volatile long grantedUntil = ClockReading.NEVER;
    final AtomicLongArray owedSince = new AtomicLongArray(partitions);

    Holder() {
      for (int i = 0; i < partitions; i++) {
        owedSince.set(i, NOTHING_OWED);
      }
    }
  }

  GrantedHeartbeatLeases(int partitions) {
    this.partitions = partitions;
  }

  /** When the holder's lease ends, on this node's clock. */
  public long grantedUntil(int member) {
    Holder holder = holders.get(member);
    return holder == null ? ClockReading.NEVER : holder.grantedUntil;
  }

  /** Records when the partition sent the oldest invalidation that the member still owes it. */
  public void limit(int member, int partition, long owedSince) {
    holder(member).owedSince.set(partition, owedSince);
  }

  /** Lets leases cover the slot, now that its directory is here or known to be empty. */
  public void cover(int slot, int since) {
    coveredSince.set(slot, since);
  }

  boolean covers(int slot, SlotRange range) {
    return coveredSince.get(slot) == range.getSince();
  }

  /** Extends the member's lease as far as is allowed, and returns its length from now. */
  long grant(int member, long authorityUntil, long now) {
    Holder holder = holder(member);
    long from = now;
    for (int i = 0; i < partitions; i++) {
      from = Math.min(from, holder.owedSince.get(i));
    }
    long until = Math.min(from + LEASE, authorityUntil);
    if (until <= now) {
      return 0;
    }
    holder.grantedUntil = Math.max(holder.grantedUntil, until);
    return until - now;
  }

  void forgetDeparted(IndexedView roster, long now) {
    holders.keySet().removeIf(id -> roster.member(id) == null && grantedUntil(id) <= now);
  }

  private Holder holder(int member) {
    return holders.computeIfAbsent(member, id -> new Holder());
  }
}
