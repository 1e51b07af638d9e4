package dev.shoal.gate;

/**
 * What to do to the gate's row. The driver commits the change, if there is one, and then reads the
 * row.
 *
 * @param revision for a claim or an opening, the revision that the row must still have
 */
public record GateStatement(Kind kind, long revision) {
  /** Every kind but {@code READ} adds one to the revision. */
  public enum Kind {
    READ,
    /** Closes the gate, or keeps it closed. */
    CLOSE,
    /** The same, and marks it as dirty. */
    CLOSE_AS_DIRTY,
    /** Changes only the revision, which tells the others that someone is purging the cache. */
    CLAIM,
    /** Opens the gate, and marks it as clean. */
    OPEN
  }
}
