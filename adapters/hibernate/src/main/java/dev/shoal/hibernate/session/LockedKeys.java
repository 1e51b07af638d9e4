package dev.shoal.hibernate.session;

import dev.shoal.client.guard.BinaryKey;
import dev.shoal.hibernate.layout.CacheNamespace;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The keys that Hibernate has locked or removed in a session. It does so before a change, but also
 * for a lock or a refresh that changes nothing, and that must not fail while the cache is away. So
 * these keys only say which entries a statement is about, once one is seen to change their table.
 */
public final class LockedKeys {
  private record Lock(CacheNamespace namespace, BinaryKey key) {}

  private final ChangeSet collections = new ChangeSet();
  private final Set<CacheNamespace> lockedNamespaces = new HashSet<>();
  private @Nullable Lock lastEntity;

  public void lockEntity(CacheNamespace namespace, BinaryKey key) {
    lastEntity = new Lock(namespace, key);
  }

  public void unlockEntity() {
    lastEntity = null;
  }

  /** Returns, once, the key of an entity of this namespace that has just been locked. */
  public @Nullable BinaryKey takeEntity(CacheNamespace namespace) {
    Lock lock = lastEntity;
    lastEntity = null;
    return lock != null && lock.namespace().equals(namespace) ? lock.key() : null;
  }

  public void lockCollection(CacheNamespace namespace, BinaryKey key) {
    collections.add(namespace, key);
    lockedNamespaces.add(namespace);
  }

  /** Returns, once, the keys of this namespace that have been locked. */
  public Set<BinaryKey> takeCollections(CacheNamespace namespace) {
    Set<BinaryKey> keys = collections.keysOf(namespace);
    collections.removeKeysOf(namespace);
    return keys;
  }

  /** Whether any collection of this namespace has been locked in the transaction. */
  public boolean hasLockedAny(CacheNamespace namespace) {
    return lockedNamespaces.contains(namespace);
  }

  void clear() {
    collections.clear();
    lockedNamespaces.clear();
    lastEntity = null;
  }
}
