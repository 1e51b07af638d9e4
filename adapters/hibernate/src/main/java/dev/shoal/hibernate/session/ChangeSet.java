package dev.shoal.hibernate.session;

import dev.shoal.client.Shoal;
import dev.shoal.client.WriteSession;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.Guard;
import dev.shoal.hibernate.layout.CacheNamespace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Keys and guards that are to be invalidated. */
final class ChangeSet {
  /** Each guard counts as two keys, and a write session takes at most 10,000. */
  private static final int ITEMS_PER_CALL = 5_000;

  private final Map<CacheNamespace, Set<BinaryKey>> keys = new HashMap<>();
  private final Set<Guard> guards = new HashSet<>();

  /** Returns whether the key is new to this set. */
  boolean add(CacheNamespace namespace, BinaryKey key) {
    return keys.computeIfAbsent(namespace, first -> new HashSet<>()).add(key);
  }

  /** Returns whether the guard is new to this set. */
  boolean add(Guard guard) {
    return guards.add(guard);
  }

  boolean contains(CacheNamespace namespace, BinaryKey key) {
    return keysOf(namespace).contains(key) || contains(namespace.cache().guard());
  }

  boolean contains(Guard guard) {
    return guards.contains(guard);
  }

  Set<BinaryKey> keysOf(CacheNamespace namespace) {
    return keys.getOrDefault(namespace, Set.of());
  }

  void forEachNamespace(BiConsumer<CacheNamespace, Set<BinaryKey>> action) {
    keys.forEach(action);
  }

  void removeKeysOf(CacheNamespace namespace) {
    keys.remove(namespace);
  }

  void clear() {
    keys.clear();
    guards.clear();
  }

  List<WriteSession> toWriteSessions(Shoal shoal) {
    List<Consumer<WriteSession>> items = new ArrayList<>();
    guards.forEach(guard -> items.add(guard::invalidateIn));
    keys.forEach((namespace, changed) ->
        changed.forEach(
            key -> items.add(write -> write.invalidate(namespace.cache().entries(), key))));
    List<WriteSession> sessions = new ArrayList<>();
    for (int i = 0; i < items.size(); i++) {
      if (i % ITEMS_PER_CALL == 0) {
        sessions.add(shoal.write());
      }
      items.get(i).accept(sessions.get(sessions.size() - 1));
    }
    return sessions;
  }
}
