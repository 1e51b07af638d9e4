package dev.shoal.hibernate.session;

import dev.shoal.client.ReadSession;
import dev.shoal.client.Scope;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.Guard;
import dev.shoal.client.guard.GuardedCache;
import dev.shoal.hibernate.layout.CacheNamespace;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * One session's look-ups, and the rows that it stores.
 *
 * <p>Hibernate offers the cache every row that it reads, in no fixed order with its look-ups. So
 * nothing here rests on that order. A row is stored only if all of these hold:
 *
 * <ul>
 *   <li>It has a time before which it shows every commit. That is when its select began, if each
 *       statement has a snapshot of its own. Otherwise it is when the session was opened or its
 *       last transaction ended, as no snapshot on a connection from the pool can be older.
 *   <li>A fill lease shows that its key has not been written since that time, and its guard too.
 *   <li>It holds no change that may be rolled back ({@link ConnectionRules}), so a row that was
 *       read in a transaction waits for the commit.
 *   <li>It came from the database. In Eventual mode what comes from the cache can be older.
 * </ul>
 */
public final class SessionReads {
  private final ReadSession fleet;
  private final SharedSessionContractImplementor session;
  private final BooleanSupplier inTransaction;
  private final ConnectionRules connection;
  private final RefusedRows refused;
  private final LoadedRows loaded = new LoadedRows();
  private @Nullable SelectFrame frame;

  /** When the session was opened or its last transaction ended. */
  private long boundaryNanos;

  private boolean loadedInTransaction;
  private boolean hasRunNativeSelect;

  /** Set from a miss at which the session had no connection, until the select after it ends. */
  private boolean missedWithoutConnection;

  SessionReads(
      ReadSession fleet,
      SharedSessionContractImplementor session,
      BooleanSupplier inTransaction,
      ConnectionRules connection,
      RefusedRows refused,
      long openedNanos) {
    this.fleet = fleet;
    this.session = session;
    this.inTransaction = inTransaction;
    this.connection = connection;
    this.refused = refused;
    boundaryNanos = openedNanos;
  }

  /** The innermost select that is running, if any. The rows of a stream are read outside any. */
  public @Nullable SelectFrame frame() {
    return frame;
  }

  /** The kind of select whose rows are being read. For a stream it is the worst that it can be. */
  public SelectKind kindOfSelect() {
    if (frame != null) {
      return frame.kind;
    }
    return hasRunNativeSelect ? SelectKind.NATIVE : SelectKind.QUERY;
  }

  /** {@code tables} are those that the select reads, or null if its result must not be stored. */
  public <T extends @Nullable Object> T runSelect(
      SelectKind kind, @Nullable Set<String> tables, Supplier<T> select) {
    SelectFrame outer = frame;
    hasRunNativeSelect |= kind == SelectKind.NATIVE;
    frame =
        new SelectFrame(
            outer,
            kind,
            tables,
            outer == null ? connection.hasOpenStatements() : outer.mayOverlapOlderStatement);
    try {
      return select.get();
    } finally {
      frame = outer;
      if (outer == null) {
        missedWithoutConnection = false;
        storeUnlessInTransaction();
      }
    }
  }

  /** Returns each key's decoded entry, or null for a miss, for which it tries to take a lease. */
  public <T> List<@Nullable T> lookUp(
      CacheNamespace namespace, List<BinaryKey> keys, Function<byte[], @Nullable T> decoder) {
    List<@Nullable T> entries;
    // A lease that this session would not fill would keep others from filling the key.
    try (Scope ignored = session.getCacheMode().isPutEnabled() ? null : Scope.withoutFills()) {
      entries = namespace.cache().lookUp(fleet, keys, decoder);
    }
    if (frame == null) {
      missedWithoutConnection =
          (missedWithoutConnection || entries.contains(null)) && !connection.isConnected();
    }
    return entries;
  }

  /** Returns a stamp made from the guards' numbers, or {@link Guard#NONE} if one has none. */
  public long stampOf(List<Guard> guards) {
    return stampOf(Guard.numbers(fleet, guards));
  }

  /** Takes what Hibernate has read from the database, and returns whether it is to be stored. */
  public boolean put(CacheNamespace namespace, BinaryKey key, Supplier<byte[]> entry) {
    return put(namespace, key, List.of(), noStamp -> entry.get());
  }

  /**
   * As the other {@code put}, for an entry that also depends on guards outside its namespace. The
   * encoder is given their stamp.
   */
  public boolean put(
      CacheNamespace namespace, BinaryKey key, List<Guard> guards, LongFunction<byte[]> encoder) {
    boolean transactional = inTransaction.getAsBoolean();
    if (!mayStore(namespace, key, transactional)) {
      return false;
    }
    long sinceNanos = readSince(namespace, key, guards, transactional);
    long stamp = guards.isEmpty() ? Guard.NONE : stampCovering(guards, sinceNanos);
    if (!guards.isEmpty() && stamp == Guard.NONE) {
      return false;
    }
    try {
      byte[] entry = encoder.apply(stamp);
      loaded.add(namespace, key, new GuardedCache.Loaded(entry, sinceNanos), System.nanoTime());
    } catch (IllegalArgumentException notAllowed) {
      namespace.warnOfUncacheable(
          notAllowed.getMessage()
              + ". Classes of your own must be serializable, and listed in"
              + " hibernate.cache.shoal.allowed_classes");
      return false;
    }
    loadedInTransaction |= transactional;
    if (!loaded.hasRoom(System.nanoTime()) || (frame == null && !connection.hasOpenStatements())) {
      storeUnlessInTransaction();
    }
    return true;
  }

  /**
   * Removes entries if the cache can be reached, and stops the loads of them that are under way.
   */
  void tryToEvict(CacheNamespace namespace, Collection<BinaryKey> keys) {
    for (List<BinaryKey> batch : GuardedCache.batchesOf(List.copyOf(keys))) {
      fleet.tryDelete(namespace.cache().entries(), batch);
    }
  }

  /**
   * Called when a transaction begins or the session ends. Rows that were read in a transaction
   * whose end was not seen are dropped.
   */
  void onBeginOrClose() {
    finish(!loadedInTransaction);
    connection.forget();
  }

  void onTransactionEnd(boolean committed) {
    finish(committed);
    connection.forget();
    boundaryNanos = System.nanoTime();
  }

  private boolean mayStore(CacheNamespace namespace, BinaryKey key, boolean transactional) {
    if (!Scope.allowsFills()
        || (frame != null && frame.isAnsweredFromCache())
        || !loaded.hasRoom(System.nanoTime())) {
      return false;
    }
    boolean firstOnConnection =
        missedWithoutConnection && frame != null && fleet.holds(namespace.cache().entries(), key);
    RefusedRows.Cause refusal = connection.refusal(transactional, firstOnConnection);
    if (refusal != null) {
      refused.add(refusal);
    }
    return refusal == null;
  }

  /**
   * Returns a time before which the row shows every commit. The later of the two such times needs
   * the isolation level, so it is used only where the earlier one is known not to be enough.
   */
  private long readSince(
      CacheNamespace namespace, BinaryKey key, List<Guard> guards, boolean transactional) {
    SelectFrame select = frame;
    if (select == null || select.mayOverlapOlderStatement) {
      return boundaryNanos;
    }
    var entries = namespace.cache().entries();
    boolean boundaryIsEnough =
        transactional
            && (!fleet.holds(entries, key) || fleet.isUnchangedSince(entries, key, boundaryNanos))
            && namespace.cache().guard().isKnownSince(boundaryNanos)
            && guards.stream().allMatch(guard -> guard.isKnownSince(boundaryNanos));
    return !boundaryIsEnough && connection.hasSnapshotPerStatement(transactional)
        ? select.startNanos()
        : boundaryNanos;
  }

  private long stampCovering(List<Guard> guards, long sinceNanos) {
    long[] numbers = Guard.numbers(fleet, guards);
    for (int i = 0; i < numbers.length; i++) {
      if (!guards.get(i).covers(fleet, numbers[i], sinceNanos)) {
        return Guard.NONE;
      }
    }
    return stampOf(numbers);
  }

  private static long stampOf(long[] numbers) {
    return Arrays.stream(numbers).anyMatch(number -> number == Guard.NONE)
        ? Guard.NONE
        : Arrays.stream(numbers).sum();
  }

  private void storeUnlessInTransaction() {
    if (!inTransaction.getAsBoolean()) {
      finish(!loadedInTransaction);
    }
  }

  private void finish(boolean store) {
    try {
      if (store) {
        loaded.storeThrough(fleet);
      }
    } finally {
      loaded.clear();
      loadedInTransaction = false;
      fleet.close();
    }
  }
}
