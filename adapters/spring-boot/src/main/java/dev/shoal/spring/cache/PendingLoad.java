package dev.shoal.spring.cache;

import dev.shoal.client.ReadSession;
import dev.shoal.client.Scope;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.GuardedCache;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/** The look-up of one key, and after a miss the right to store what is then loaded for it. */
final class PendingLoad implements AutoCloseable {
  private final CacheStore store;
  private final @Nullable BinaryKey key;
  private final @Nullable TransactionState transaction;
  private final ReadSession leases;
  private final boolean mayFill = Scope.allowsFills();
  private OptionalLong sinceNanos = OptionalLong.empty();

  PendingLoad(CacheStore store, Object key) {
    this.store = store;
    this.key = store.keyToRead(key);
    TransactionState current = SpringTransactions.current();
    // A transaction that may write keeps the leases, and stores nothing until it has committed.
    transaction = current == null || current.isReadOnly() ? null : current;
    leases = transaction == null ? store.shoal.read() : transaction.fillLeases(store.shoal);
  }

  /**
   * Returns the cached value, or null for a miss.
   *
   * @param wait whether to wait while another caller is loading the key
   */
  synchronized Cache.@Nullable ValueWrapper lookUp(boolean wait) {
    Cache.ValueWrapper found = null;
    // A transaction that waited while it holds other fill leases could be waited for in turn.
    if (key != null && wait && (transaction == null || !transaction.hasMissed())) {
      found = store.fleet.awaitLookUp(leases, key, store::decode);
    } else if (key != null) {
      found = store.fleet.lookUp(leases, List.of(key), store::decode).get(0);
    }
    if (found == null) {
      sinceNanos = SpringTransactions.readsReflectCommitsUntil();
      if (transaction != null) {
        transaction.onMiss();
      }
    }
    return found;
  }

  synchronized boolean isLeasedToAnother() {
    return key != null && leases.isLeasedToAnother(store.fleet.entries(), key);
  }

  /** Stores a value that was loaded after the miss, unless the key has been written meanwhile. */
  synchronized void fill(@Nullable Object value) {
    boolean mayStore =
        key != null
            && mayFill
            && sinceNanos.isPresent()
            && !PersistenceContexts.haveUnflushedChanges();
    byte[] bytes = mayStore ? store.encode(value) : null;
    if (key == null || bytes == null) {
      return;
    }
    GuardedCache.Loaded loaded = new GuardedCache.Loaded(bytes, sinceNanos.getAsLong());
    if (transaction == null) {
      store.fleet.store(leases, Map.of(key, loaded), /* replace= */ false);
      leases.close();
    } else {
      transaction.fillAfterCommit(store, key, loaded);
    }
  }

  @Override
  public synchronized void close() {
    if (transaction == null) {
      leases.close();
    }
  }
}
