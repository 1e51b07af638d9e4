package dev.shoal.hibernate;

import dev.shoal.client.ReadSession;
import dev.shoal.client.Scope;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * One session's look-ups, and the fills that follow from them.
 *
 * <p>A row may be cached only if it was read after its fill lease was granted. But Hibernate offers
 * the cache every row that it reads, without saying which statement the row came from. So a row is
 * stored only if all of these hold:
 *
 * <ul>
 *   <li>Its key was leased while no statement was open, or else within a load of an association
 *       that has not yet ended. The rows of an older statement cannot arrive during such a load.
 *   <li>Each statement on the connection reads from a new database snapshot, as under READ
 *       COMMITTED or auto-commit. A snapshot for the whole transaction could be older than the
 *       lease.
 *   <li>The transaction that read it, if any, has committed, so the row holds no change that was
 *       rolled back.
 * </ul>
 */
final class SessionReads {
  private record CacheAddress(CacheNamespace namespace, NamespacedKey key) {}

  /**
   * A fill lease whose row has not arrived yet.
   *
   * @param stamp the stamp that the entry is to be stored with
   * @param depth how deeply loads were nested when the lease was taken. The row is accepted only
   *     until that load ends.
   */
  private record PendingFill(long stamp, int depth) {}

  private final ReadSession leases;
  private final SharedSessionContractImplementor session;
  private final Map<CacheAddress, PendingFill> pendingFills = new HashMap<>();
  private final Map<CacheNamespace, Map<NamespacedKey, byte[]>> loaded = new HashMap<>();
  private Map<NamespacedKey, Optional<Object>> prefetched = new HashMap<>();
  private @Nullable CacheNamespace prefetchedFrom;
  private @Nullable Boolean snapshotPerStatement;
  private boolean loadedInTransaction;
  private int depth;
  private boolean loadHasNoStatement;

  SessionReads(ReadSession leases, SharedSessionContractImplementor session) {
    this.leases = leases;
    this.session = session;
  }

  void enterLoad() {
    depth++;
    loadHasNoStatement = true;
  }

  void onStatement() {
    loadHasNoStatement = false;
  }

  void leaveLoad() {
    loadHasNoStatement = false;
    pendingFills.values().removeIf(lease -> lease.depth() >= depth);
    depth--;
    storeIfDue();
  }

  /** Returns an entry that depends on its own namespace's guard, or null on a miss. */
  @Nullable Object get(
      CacheNamespace namespace, NamespacedKey key, Function<byte[], Object> decoder) {
    Optional<Object> early = namespace.equals(prefetchedFrom) ? prefetched.remove(key) : null;
    return early != null ? early.orElse(null) : getAll(namespace, List.of(key), decoder).get(0);
  }

  /**
   * Looks up all of {@code keys} in one call to the cache, and then runs a load whose look-ups of
   * those keys are answered from the result.
   */
  <T> T withPrefetched(
      CacheNamespace namespace,
      List<NamespacedKey> keys,
      Function<byte[], Object> decoder,
      Supplier<T> load) {
    enterLoad();
    try {
      List<@Nullable Object> entries = getAll(namespace, keys, decoder);
      prefetched = new HashMap<>(keys.size() * 4 / 3 + 1);
      prefetchedFrom = namespace;
      for (int i = 0; i < keys.size(); i++) {
        prefetched.put(keys.get(i), Optional.ofNullable(entries.get(i)));
      }
      return load.get();
    } finally {
      prefetchedFrom = null;
      leaveLoad();
    }
  }

  /**
   * Returns an entry that depends on guards in another namespace, as a query result does on those
   * of its tables, or null on a miss.
   */
  @Nullable Object get(
      CacheNamespace namespace,
      NamespacedKey key,
      CacheNamespace guarded,
      List<NamespacedKey> guards,
      Function<byte[], Object> decoder) {
    List<byte @Nullable []> numbers = lookUp(guarded, guards);
    long stamp = 1;
    for (int i = 0; i < guards.size(); i++) {
      long number = guardNumber(guarded, guards.get(i), numbers.get(i));
      if (number == GuardStamps.NONE) {
        return null;
      }
      stamp += number;
    }
    List<NamespacedKey> keys = List.of(key);
    return accept(namespace, keys, lookUp(namespace, keys), stamp, decoder).get(0);
  }

  /** Takes what Hibernate has read from the database. Returns whether it is to be stored. */
  boolean put(CacheNamespace namespace, NamespacedKey key, Supplier<byte[]> entry) {
    PendingFill lease = pendingFills.remove(new CacheAddress(namespace, key));
    if (lease == null || !hasSnapshotPerStatement()) {
      return false;
    }
    try {
      byte[] value = GuardStamps.prepend(lease.stamp(), entry.get());
      loaded.computeIfAbsent(namespace, first -> new HashMap<>()).put(key, value);
      loadedInTransaction |= isInTransaction();
      return true;
    } catch (IllegalArgumentException notAllowed) {
      namespace.warnOfUncacheable(notAllowed);
      return false;
    } finally {
      storeIfDue();
    }
  }

  /**
   * Called when a transaction begins or ends, or the session ends. Stores the loaded entries,
   * unless any was read in a transaction that did not commit, and ends all fill leases.
   */
  void onBoundary(boolean committed) {
    if (committed || !loadedInTransaction) {
      loaded.forEach((namespace, entries) -> leases.fill(namespace.cache(), entries));
    }
    leases.close();
    loaded.clear();
    pendingFills.clear();
    snapshotPerStatement = null;
    loadedInTransaction = false;
  }

  private void storeIfDue() {
    if (pendingFills.isEmpty() && !isInTransaction()) {
      onBoundary(false);
    }
  }

  private List<@Nullable Object> getAll(
      CacheNamespace namespace, List<NamespacedKey> keys, Function<byte[], Object> decoder) {
    List<NamespacedKey> asked = new ArrayList<>(keys.size() + 1);
    asked.addAll(keys);
    asked.add(NamespacedKey.GUARD);
    List<byte @Nullable []> values = lookUp(namespace, asked);
    long stamp = guardNumber(namespace, NamespacedKey.GUARD, values.get(keys.size()));
    return accept(namespace, keys, values, stamp, decoder);
  }

  private List<byte @Nullable []> lookUp(CacheNamespace namespace, List<NamespacedKey> keys) {
    if (mayLease()) {
      return leases.lookUp(namespace.cache(), keys);
    }
    try (Scope ignored = Scope.withoutFills()) {
      return leases.lookUp(namespace.cache(), keys);
    }
  }

  // Returns a guard's number. If the guard is absent and its fill lease is held, this fills it with
  // a new number. A write may have voided that lease, which is safe: no reader then sees the new
  // number, so no entry that is stamped with it is ever valid.
  private long guardNumber(CacheNamespace namespace, NamespacedKey guard, byte @Nullable [] value) {
    if (value != null || !leases.holds(namespace.cache(), guard)) {
      return GuardStamps.of(value);
    }
    byte[] fresh = GuardStamps.newGuard();
    leases.fill(namespace.cache(), Map.of(guard, fresh));
    return GuardStamps.of(fresh);
  }

  private List<@Nullable Object> accept(
      CacheNamespace namespace,
      List<NamespacedKey> keys,
      List<byte @Nullable []> values,
      long stamp,
      Function<byte[], Object> decoder) {
    if (stamp == GuardStamps.NONE) {
      return Collections.<@Nullable Object>nCopies(keys.size(), null);
    }
    List<@Nullable Object> entries = new ArrayList<>(keys.size());
    List<NamespacedKey> missing = new ArrayList<>(0);
    List<NamespacedKey> useless = new ArrayList<>(0);
    for (int i = 0; i < keys.size(); i++) {
      byte[] value = values.get(i);
      Object entry =
          value != null && GuardStamps.of(value) == stamp ? decoded(value, decoder) : null;
      entries.add(entry);
      if (entry == null) {
        (value == null ? missing : useless).add(keys.get(i));
      }
    }
    if (!(missing.isEmpty() && useless.isEmpty()) && mayLease()) {
      if (!useless.isEmpty()) {
        leases.discard(namespace.cache(), useless);
      }
      Stream.concat(missing.stream(), useless.stream())
          .filter(key -> leases.holds(namespace.cache(), key))
          .forEach(key ->
              pendingFills.put(new CacheAddress(namespace, key), new PendingFill(stamp, depth)));
    }
    return entries;
  }

  private static @Nullable Object decoded(byte[] value, Function<byte[], Object> decoder) {
    try {
      return decoder.apply(value);
    } catch (RuntimeException fromAnotherRelease) {
      return null;
    }
  }

  private boolean mayLease() {
    return !Objects.equals(snapshotPerStatement, false)
        && (loadHasNoStatement
            || !session
                .getJdbcCoordinator()
                .getLogicalConnection()
                .getResourceRegistry()
                .hasRegisteredResources());
  }

  // This asks the JDBC connection, because a framework may set the isolation level without telling
  // Hibernate.
  private boolean hasSnapshotPerStatement() {
    if (snapshotPerStatement == null) {
      try {
        Connection connection =
            session.getJdbcCoordinator().getLogicalConnection().getPhysicalConnection();
        snapshotPerStatement =
            isInTransaction()
                ? connection.getTransactionIsolation() == Connection.TRANSACTION_READ_COMMITTED
                : connection.getAutoCommit();
      } catch (SQLException unknown) {
        snapshotPerStatement = false;
      }
    }
    return snapshotPerStatement;
  }

  private boolean isInTransaction() {
    return session.getTransactionCoordinator().isTransactionActive();
  }
}
