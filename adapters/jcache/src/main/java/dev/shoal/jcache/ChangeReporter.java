package dev.shoal.jcache;

import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** Tells a cache's statistics and listeners of a change to an entry. */
record ChangeReporter<K, V>(EntryListeners<K, V> listeners, CacheStatistics statistics) {
  boolean isObserved() {
    return !listeners.isEmpty() || statistics.isEnabled();
  }

  /**
   * Reports that {@code old}, whose live value was {@code before}, has given way to {@code after}.
   *
   * @param counted whether a new value counts as a put, which a loaded one does not
   */
  void report(
      K key,
      @Nullable StoredEntry<V> old,
      @Nullable V before,
      @Nullable StoredEntry<V> after,
      boolean counted,
      long startNanos) {
    if (old != null && before == null) {
      reportExpiry(key, old);
    }
    // A new entry with a lifetime of zero never existed, but an update to one did take place.
    if (after != null && (before != null || after.expiresAtMillis() != 0)) {
      if (counted) {
        statistics.countPut(startNanos);
      }
      EventType type = before == null ? EventType.CREATED : EventType.UPDATED;
      listeners.publish(type, key, after.value(), before);
    } else if (before != null) {
      statistics.countRemoval(startNanos);
      listeners.publish(EventType.REMOVED, key, null, before);
    }
  }

  void reportExpiry(K key, StoredEntry<V> entry) {
    if (entry.value() != null) {
      listeners.publish(EventType.EXPIRED, key, null, entry.value());
    }
  }
}
