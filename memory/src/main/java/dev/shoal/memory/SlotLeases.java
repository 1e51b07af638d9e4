package dev.shoal.memory;

import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;

/**
 * The heartbeat leases that this node holds, one for each slot, in shared memory. A lease has a
 * deadline, until which the slot's copies may be served, and a term, which numbers the unbroken
 * periods for which the lease has been held.
 *
 * <p>A copy is servable only in the term in which it was installed. A lease that has lapsed begins
 * a new term before it is extended, unless its home vouches that this node has missed no
 * invalidation. The copies from before the lapse are otherwise never served again, which matters
 * because their home may have completed writes without waiting for this node. One thread writes the
 * leases, and any thread may read them.
 */
public final class SlotLeases {
  private static final int SLOT_BYTES = 16;
  private static final int TERM = 8;
  static final int BYTES = KeyHash.SLOTS * SLOT_BYTES;

  private final ByteBuffer bytes;
  private volatile long termsStarted;
  private volatile boolean lapsesEndTerms;

  SlotLeases(ByteBuffer bytes) {
    this.bytes = bytes;
  }

  public int term(int slot) {
    int term = bytes.getInt(slot * SLOT_BYTES + TERM);
    VarHandle.acquireFence();
    return term;
  }

  public boolean isLive(int slot, long now) {
    return now < deadline(slot);
  }

  /**
   * Returns whether a copy that was installed in the given term may be served now. The deadline
   * must be read before the term. The writer stores them in the opposite order, so a reader that
   * sees a deadline from after a lapse also sees the new term.
   */
  public boolean covers(int slot, int term, long now) {
    return isLive(slot, now) && term(slot) == term;
  }

  /**
   * Returns a count that grows whenever a new term begins, which tells the sweeper that there may
   * be dead copies to free. It is kept only in the node's own process.
   */
  public long termsStarted() {
    return termsStarted;
  }

  /** Returns the earliest deadline of any slot. Only the thread that writes the leases may ask. */
  public long earliestDeadline() {
    long earliest = Long.MAX_VALUE;
    for (int slot = 0; slot < KeyHash.SLOTS; slot++) {
      earliest = Math.min(earliest, deadlineForWriter(slot));
    }
    return earliest;
  }

  public void extend(int slot, long until, long now) {
    extend(slot, until, now, /* missedNothing= */ false);
  }

  /**
   * Moves the deadline to {@code until}, and returns false if that is no later than it was or has
   * passed.
   *
   * @param missedNothing whether the copies are still current if the lease has lapsed
   */
  public boolean extend(int slot, long until, long now, boolean missedNothing) {
    long deadline = deadlineForWriter(slot);
    if (until <= Math.max(now, deadline)) {
      return false;
    }
    if (now >= deadline && (!missedNothing || lapsesEndTerms)) {
      startTerm(slot);
    }
    // A reader that does not yet see the later deadline only misses, so no fence need follow it.
    bytes.putLong(slot * SLOT_BYTES, until);
    return true;
  }

  /**
   * Extends the leases from the slot {@code first} on, and stops before {@code end} or at a lease
   * that has lapsed or is already as long. Returns the slot at which it stopped. Nearly every
   * heartbeat renews all of a home's slots in this way.
   */
  public int extendLive(int first, int end, long until, long now) {
    for (int slot = first; slot < end; slot++) {
      long deadline = deadlineForWriter(slot);
      if (now >= deadline || until <= deadline) {
        return slot;
      }
      bytes.putLong(slot * SLOT_BYTES, until);
    }
    return end;
  }

  /**
   * Makes every later lapse begin a new term. A client of the first release checks the lease after
   * the copy, so a term that goes on across a lapse could let it serve one that was just removed.
   */
  public void endTermsAtEveryLapse() {
    lapsesEndTerms = true;
  }

  public void revokeAll() {
    for (int slot = 0; slot < KeyHash.SLOTS; slot++) {
      bytes.putLong(slot * SLOT_BYTES, Long.MIN_VALUE);
      VarHandle.fullFence();
      startTerm(slot);
    }
  }

  // Only one thread writes this field.
  @SuppressWarnings("NonAtomicVolatileUpdate")
  private void startTerm(int slot) {
    bytes.putInt(slot * SLOT_BYTES + TERM, (term(slot) + 1) & ItemFormat.TERM_MASK);
    VarHandle.fullFence();
    termsStarted++;
  }

  /** The thread that writes the leases reads only its own stores, and so needs no fence. */
  private long deadlineForWriter(int slot) {
    return bytes.getLong(slot * SLOT_BYTES);
  }

  private long deadline(int slot) {
    long deadline = bytes.getLong(slot * SLOT_BYTES);
    VarHandle.acquireFence();
    return deadline;
  }
}
