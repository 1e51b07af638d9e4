package dev.shoal.gate;

import java.util.Collections;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What one process knows of the commit fence, which is a small set of locks in the database.
 *
 * <p>A writer takes the locks of its keys' slots in shared mode, in its transaction, and only then
 * checks its write leases. The database releases them when the commit has become visible, however
 * late that is. So if a lease has run out, and every transaction that then held its lock has ended,
 * its commit is over, and a row that is loaded afterwards is current. A fill lease says when a
 * write lease last ran out in its slot, so a reader probes the locks once after each such event and
 * not at each miss.
 *
 * <p>A probe lists each lock's holders. Overlapping commits may never leave a lock free, so it is
 * enough that the holders which one probe saw are missing from a later one.
 *
 * <p>Any thread may call this.
 */
public final class FenceProbes {
  /** PostgreSQL has room for 64 locks for each transaction, unless it is configured otherwise. */
  public static final int LOCKS = 64;

  /** Stands for a holder that may be any of those which an earlier probe saw. */
  public static final String UNIDENTIFIED = "";

  /** Every transaction that held the lock at the first time had ended by the second. */
  private record HoldersEnded(long heldAtNanos, long endedByNanos) {}

  private record HoldersSeen(Set<String> holders, long sentNanos, long answeredNanos) {}

  private final @Nullable HoldersEnded[] holdersEnded = new HoldersEnded[LOCKS];
  private final @Nullable HoldersSeen[] holdersSeen = new HoldersSeen[LOCKS];

  public static int lockOf(int slot) {
    return slot % LOCKS;
  }

  /**
   * Returns a time by which every transaction that held the lock at {@code doubtNanos} had ended,
   * or nothing if the lock must be probed first.
   */
  public synchronized OptionalLong clearedBy(int lock, long doubtNanos) {
    HoldersEnded known = holdersEnded[lock];
    return known != null && known.heldAtNanos() - doubtNanos >= 0
        ? OptionalLong.of(known.endedByNanos())
        : OptionalLong.empty();
  }

  /** Whether every transaction that held any lock at the given time is known to have ended. */
  public boolean isAllClearSince(long nanos) {
    return IntStream.range(0, LOCKS).allMatch(lock -> clearedBy(lock, nanos).isPresent());
  }

  /** Takes a probe's result: for each lock that was held, the transactions that held it. */
  public synchronized void onProbed(
      Map<Integer, Set<String>> holders, long sentNanos, long answeredNanos) {
    for (int lock = 0; lock < LOCKS; lock++) {
      HoldersSeen seen =
          new HoldersSeen(holders.getOrDefault(lock, Set.of()), sentNanos, answeredNanos);
      HoldersSeen earlier = holdersSeen[lock];
      if (seen.holders().isEmpty()) {
        holdersEnded[lock] = new HoldersEnded(sentNanos, answeredNanos);
        holdersSeen[lock] = null;
      } else if (earlier == null) {
        holdersSeen[lock] = seen;
      } else if (haveEnded(earlier, seen)) {
        holdersEnded[lock] = new HoldersEnded(earlier.sentNanos(), answeredNanos);
        holdersSeen[lock] = seen;
      }
    }
  }

  private static boolean haveEnded(HoldersSeen earlier, HoldersSeen later) {
    return later.sentNanos() - earlier.answeredNanos() >= 0
        && !later.holders().contains(UNIDENTIFIED)
        && Collections.disjoint(earlier.holders(), later.holders());
  }
}
