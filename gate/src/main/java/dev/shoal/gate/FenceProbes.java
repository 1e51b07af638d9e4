package dev.shoal.gate;

import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * What one process knows of the commit fence, which is a small set of locks in the database.
 *
 * <p>A writer takes the locks of its keys' slots in shared mode, in its transaction, and only then
 * checks its write leases. The database releases them when the commit has become visible, however
 * late that is. So if a lease has run out, and its lock has since been found free, then its commit
 * is over, and a row that is loaded afterwards is current. A fill lease says when a write lease
 * last ran out in its slot, so a reader probes a lock once after each such event and not at each
 * miss.
 *
 * <p>Any thread may call this.
 */
public final class FenceProbes {
  /** PostgreSQL has room for 64 locks for each transaction, unless it is configured otherwise. */
  public static final int LOCKS = 64;

  private record Probe(long sentNanos, long answeredNanos) {}

  private final AtomicReferenceArray<@Nullable Probe> latest = new AtomicReferenceArray<>(LOCKS);

  public static int lockOf(int slot) {
    return slot % LOCKS;
  }

  /**
   * Returns a time by which every transaction that held the lock at {@code doubtNanos} had ended,
   * or nothing if the lock must be probed first.
   */
  public OptionalLong clearedBy(int lock, long doubtNanos) {
    Probe probe = latest.get(lock);
    return probe != null && probe.sentNanos() - doubtNanos >= 0
        ? OptionalLong.of(probe.answeredNanos())
        : OptionalLong.empty();
  }

  /** Notes that a probe found the lock free. */
  public void onFree(int lock, long sentNanos, long answeredNanos) {
    latest.set(lock, new Probe(sentNanos, answeredNanos));
  }
}
