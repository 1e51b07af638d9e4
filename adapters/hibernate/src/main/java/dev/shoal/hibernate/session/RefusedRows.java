package dev.shoal.hibernate.session;

import static java.lang.System.Logger.Level.WARNING;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/**
 * Counts the rows that were not stored because of how they were read, and warns once of each cause.
 */
public final class RefusedRows {
  private static final System.Logger LOG = System.getLogger(RefusedRows.class.getPackageName());

  enum Cause {
    DIRTY_READS(
        "the isolation level is READ UNCOMMITTED, so they may be rolled back. Use READ COMMITTED or"
            + " a stricter level"),
    OPEN_TRANSACTION(
        "they were read outside a Hibernate transaction on a connection without auto-commit, which"
            + " may hold uncommitted changes. Read in a transaction, or turn auto-commit on"),
    UNKNOWN_SNAPSHOT(
        "a JTA transaction or a connection of your own may read from a snapshot of any age. Use the"
            + " isolation level READ COMMITTED");

    private final String explanation;

    Cause(String explanation) {
      this.explanation = explanation;
    }
  }

  private final LongAdder count = new LongAdder();
  private final Set<Cause> warned = ConcurrentHashMap.newKeySet();

  public long count() {
    return count.sum();
  }

  void add(Cause cause) {
    count.increment();
    if (warned.add(cause)) {
      LOG.log(WARNING, "Some rows are not stored in the cache, because " + cause.explanation);
    }
  }
}
