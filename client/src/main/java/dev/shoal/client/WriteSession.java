package dev.shoal.client;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.LeasedKey;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Lists the objects that one database transaction changes, and commits the transaction under write
 * leases on them, so that nobody reads the old objects from the cache afterwards. For one thread at
 * a time.
 */
public final class WriteSession {
  /** Commits a database transaction, as {@code connection::commit} does. */
  @FunctionalInterface
  public interface Commit<E extends Exception> {
    void run() throws E;
  }

  private final FleetConnection connection;
  private final Map<ByteString, LeasedKey> changes = new LinkedHashMap<>();

  WriteSession(FleetConnection connection) {
    this.connection = connection;
  }

  /** After the commit the object is not cached, and the next read loads it. */
  public <K, V> WriteSession invalidate(Cache<K, V> cache, K key) {
    return add(LeasedKey.newBuilder().setKey(cache.encoding().key(key)).build());
  }

  /**
   * After the commit the cache holds {@code value}, unless another write overlapped. It must be the
   * whole object as the transaction leaves it, made from rows that the transaction has locked.
   */
  public <K, V> WriteSession put(Cache<K, V> cache, K key, V value) {
    CacheEncoding<K, V> encoding = cache.encoding();
    return add(
        LeasedKey.newBuilder().setKey(encoding.key(key)).setValue(encoding.value(value)).build());
  }

  /**
   * Takes write leases on the objects, runs the commit, and then applies the changes to the cache.
   * A commit that throws may still take effect, so the objects then stay uncached until their
   * leases expire.
   *
   * @throws CacheUnavailableException before the commit has run: roll the transaction back
   */
  public <E extends Exception> void commit(Commit<E> commit) throws E {
    try (WriteLeases leases = begin()) {
      leases.checkHeld();
      commit.run();
      leases.committed();
    }
  }

  /**
   * As the other {@code commit}, for the transaction on this connection. With {@link
   * Safeguard#database} on PostgreSQL, it also leaves nothing stale however late the commit takes
   * effect.
   *
   * @throws CacheUnavailableException before the commit has run: roll the transaction back
   */
  public void commit(Connection transaction) throws SQLException {
    try (WriteLeases leases = begin()) {
      leases.checkHeld(transaction);
      transaction.commit();
      leases.committed();
    }
  }

  /**
   * Takes write leases on the objects, for a framework that runs the commit itself.
   *
   * @throws CacheUnavailableException if that fails: roll the transaction back
   */
  public WriteLeases begin() {
    return new WriteLeases(connection, List.copyOf(changes.values()));
  }

  private WriteSession add(LeasedKey change) {
    if (!changes.containsKey(change.getKey())) {
      ClientLimits.check("a write session", changes.size() + 1, ClientLimits.BATCH_KEYS, "keys");
    }
    changes.put(change.getKey(), change);
    return this;
  }
}
