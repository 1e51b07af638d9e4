package dev.shoal.jcache;

import static java.lang.System.Logger.Level.WARNING;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import javax.cache.Cache;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryEventFilter;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryListener;
import javax.cache.event.CacheEntryListenerException;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/**
 * A cache's entry listeners. They are told only of this process's operations, on the thread that
 * carries each out.
 */
final class EntryListeners<K, V> {
  private static final System.Logger LOG = System.getLogger(ShoalCache.class.getName());

  private record Registered<K, V>(
      CacheEntryListenerConfiguration<K, V> configuration,
      CacheEntryListener<? super K, ? super V> listener,
      @Nullable CacheEntryEventFilter<? super K, ? super V> filter) {}

  private final Cache<K, V> cache;
  private final List<Registered<K, V>> all = new CopyOnWriteArrayList<>();

  EntryListeners(Cache<K, V> cache) {
    this.cache = cache;
  }

  void add(CacheEntryListenerConfiguration<K, V> configuration) {
    var filters = configuration.getCacheEntryEventFilterFactory();
    all.add(
        new Registered<K, V>(
            configuration,
            configuration.getCacheEntryListenerFactory().create(),
            filters == null ? null : filters.create()));
  }

  void remove(Predicate<CacheEntryListenerConfiguration<K, V>> chosen) {
    for (Registered<K, V> one : List.copyOf(all)) {
      if (chosen.test(one.configuration()) && all.remove(one)) {
        QuietCloser.close(one.listener());
        QuietCloser.close(one.filter());
      }
    }
  }

  boolean isEmpty() {
    return all.isEmpty();
  }

  void publish(EventType type, K key, @Nullable V value, @Nullable V old) {
    for (Registered<K, V> one : all) {
      EntryEvent<K, V> event = new EntryEvent<>(cache, type, key, value, old);
      try {
        if (one.filter() == null || one.filter().evaluate(event)) {
          deliver(one.listener(), event);
        }
      } catch (RuntimeException failure) {
        if (one.configuration().isSynchronous()) {
          throw failure instanceof CacheEntryListenerException
              ? failure
              : new CacheEntryListenerException(failure);
        }
        LOG.log(WARNING, "A listener of cache " + cache.getName() + " failed", failure);
      }
    }
  }

  @SuppressWarnings("unchecked") // A listener of supertypes takes these types too.
  private void deliver(CacheEntryListener<?, ?> listener, EntryEvent<K, V> event) {
    List<CacheEntryEvent<? extends K, ? extends V>> events = new ArrayList<>(List.of(event));
    EventType type = event.getEventType();
    if (type == EventType.CREATED && listener instanceof CacheEntryCreatedListener) {
      ((CacheEntryCreatedListener<K, V>) listener).onCreated(events);
    } else if (type == EventType.UPDATED && listener instanceof CacheEntryUpdatedListener) {
      ((CacheEntryUpdatedListener<K, V>) listener).onUpdated(events);
    } else if (type == EventType.REMOVED && listener instanceof CacheEntryRemovedListener) {
      ((CacheEntryRemovedListener<K, V>) listener).onRemoved(events);
    } else if (type == EventType.EXPIRED && listener instanceof CacheEntryExpiredListener) {
      ((CacheEntryExpiredListener<K, V>) listener).onExpired(events);
    }
  }
}
