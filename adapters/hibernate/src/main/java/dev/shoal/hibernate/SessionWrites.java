package dev.shoal.hibernate;

import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.Shoal;
import dev.shoal.client.WriteLeases;
import dev.shoal.client.WriteSession;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.cache.CacheException;
import org.hibernate.engine.spi.SharedSessionContractImplementor;

/**
 * The keys that a session's transaction has changed. Their write leases are taken together, just
 * before the commit, so that other sessions can read the cached entries until then and a rollback
 * makes no call to the cache.
 */
final class SessionWrites {
  private static final int KEYS_PER_CALL = 10_000;

  /** Beyond this many changes to a namespace that has a guard, it is invalidated as a whole. */
  private static final int MAX_KEYS_PER_NAMESPACE = 5_000;

  private final Shoal shoal;
  private final SharedSessionContractImplementor session;
  private final Map<CacheNamespace, Set<NamespacedKey>> changed = new HashMap<>();
  private final List<WriteLeases> held = new ArrayList<>();
  private boolean committing;

  SessionWrites(Shoal shoal, SharedSessionContractImplementor session) {
    this.shoal = shoal;
    this.session = session;
  }

  /**
   * Whether this transaction has changed the key or its whole namespace. If so the session must not
   * read the cached entry, which lacks the change.
   */
  boolean hasChanged(CacheNamespace namespace, NamespacedKey key) {
    Set<NamespacedKey> keys = changed.get(namespace);
    return keys != null && (keys.contains(key) || keys.contains(NamespacedKey.GUARD));
  }

  boolean isCommitting() {
    return committing;
  }

  void change(CacheNamespace namespace, NamespacedKey key) {
    if (!session.getTransactionCoordinator().isTransactionActive()) {
      // Outside a transaction no event says when the change commits. The lease is therefore taken
      // now and left to expire, which keeps the key uncached meanwhile.
      take(shoal.write().invalidate(namespace.cache(), key)).close();
    } else if (!hasChanged(namespace, key)) {
      Set<NamespacedKey> keys = changed.computeIfAbsent(namespace, first -> new HashSet<>());
      if (key.equals(NamespacedKey.GUARD)) {
        keys.clear();
      }
      keys.add(key);
      if (committing) {
        held.add(take(shoal.write().invalidate(namespace.cache(), key)));
      }
    }
  }

  /**
   * As {@link #change}, for a namespace that has a guard. After very many changes it invalidates
   * the guard instead of each key.
   */
  void changeGuarded(CacheNamespace namespace, NamespacedKey key) {
    boolean many = changed.getOrDefault(namespace, Set.of()).size() >= MAX_KEYS_PER_NAMESPACE;
    change(namespace, many ? NamespacedKey.GUARD : key);
  }

  /**
   * Takes write leases on all the changed keys. If that fails it throws, which makes Hibernate roll
   * the transaction back.
   */
  void beforeCommit() {
    committing = true;
    WriteSession batch = shoal.write();
    int size = 0;
    for (Map.Entry<CacheNamespace, Set<NamespacedKey>> keys : changed.entrySet()) {
      for (NamespacedKey key : keys.getValue()) {
        batch.invalidate(keys.getKey().cache(), key);
        if (++size % KEYS_PER_CALL == 0) {
          held.add(take(batch));
          batch = shoal.write();
        }
      }
    }
    if (size % KEYS_PER_CALL != 0) {
      held.add(take(batch));
    }
    try {
      held.forEach(WriteLeases::checkHeld);
    } catch (CacheUnavailableException lapsed) {
      throw refusal(lapsed);
    }
  }

  /**
   * Ends the leases after a commit. A commit that failed may still take effect in the database, so
   * its leases are left to expire.
   */
  void onCompleted(boolean committed) {
    held.forEach(committed ? WriteLeases::committed : WriteLeases::close);
    held.clear();
    changed.clear();
    committing = false;
  }

  private static WriteLeases take(WriteSession changes) {
    try {
      return changes.begin();
    } catch (CacheUnavailableException failure) {
      throw refusal(failure);
    }
  }

  private static CacheException refusal(CacheUnavailableException cause) {
    return new CacheException(
        "Cached data cannot be changed now, as the cache would not know. " + cause.getMessage(),
        cause);
  }
}
