package dev.shoal.gate;

/**
 * The purge of the whole cache that must precede the opening of a dirty gate. Any thread may end
 * it.
 */
public final class GatePurge {
  enum Phase {
    DUE,
    RUNNING,
    SUCCEEDED,
    FAILED
  }

  private final long claimedNanos;
  private volatile Phase phase = Phase.DUE;

  GatePurge(long claimedNanos) {
    this.claimedNanos = claimedNanos;
  }

  /**
   * A time by which every commit without leases had at least begun. Where there is a commit fence,
   * the purge must wait for the transactions that held its locks at this time.
   */
  public long claimedNanos() {
    return claimedNanos;
  }

  public void onStarted() {
    phase = Phase.RUNNING;
  }

  public void onEnded(boolean succeeded) {
    phase = succeeded ? Phase.SUCCEEDED : Phase.FAILED;
  }

  Phase phase() {
    return phase;
  }
}
