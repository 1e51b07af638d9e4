package dev.shoal.client;

/** A transaction has ended without effect, and may be run again from its first read. */
public final class TransactionAbortedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Why a transaction was aborted. Later releases may add more reasons. */
  public enum Reason {
    /** Another commit has changed a key that it read, or is committing one of its keys. */
    CONFLICT,
    /** A version that it would have to read is no longer kept. */
    SNAPSHOT_TOO_OLD,
    /** A node has joined, left or failed since it began. */
    FLEET_CHANGED,
    /** A key's home did not answer in time. */
    UNAVAILABLE,
    /**
     * The transaction stores a key on which a write session holds a lease. For 10 seconds after a
     * key's home fails, its leases are unknown, and the key counts as leased.
     */
    LEASED
  }

  private final Reason reason;

  TransactionAbortedException(Reason reason) {
    super("The transaction was aborted, with nothing written: " + reason + ". Run it again");
    this.reason = reason;
  }

  public Reason reason() {
    return reason;
  }
}
