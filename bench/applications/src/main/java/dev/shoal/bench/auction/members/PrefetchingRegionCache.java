package dev.shoal.bench.auction.members;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.hibernate.distributed.IMapRegionCache;
import com.hazelcast.hibernate.serialization.Expirable;
import com.hazelcast.map.IMap;
import java.util.Collection;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.hibernate.cache.spi.RegionFactory;
import org.jspecify.annotations.Nullable;

/**
 * A region of Hazelcast's module that can read a page in one batch, where the module makes a call
 * for each entry that the near cache lacks.
 */
final class PrefetchingRegionCache extends IMapRegionCache {
  private record Page(Set<Object> unread, Map<Object, Expirable> found) {}

  private static final ThreadLocal<@Nullable Page> PAGE = new ThreadLocal<>();

  private final IMap<Object, Expirable> map;

  PrefetchingRegionCache(RegionFactory factory, String name, HazelcastInstance instance) {
    super(factory, name, instance);
    map = instance.getMap(name);
  }

  <T> T withPrefetched(Collection<?> keys, Supplier<T> work) {
    Set<Object> unread = new HashSet<>(keys);
    PAGE.set(new Page(unread, map.getAll(unread)));
    try {
      T result = work.get();
      if (!unread.isEmpty()) {
        throw new IllegalStateException("Hibernate asked for other keys than were prefetched");
      }
      return result;
    } finally {
      PAGE.remove();
    }
  }

  /**
   * Only a key's first read uses the batch. Hibernate reads it again before it stores a loaded row,
   * and must then see a lock that a writer has taken since.
   */
  @Override
  public @Nullable Object get(Object key, long timestamp) {
    Page page = PAGE.get();
    if (page == null || !page.unread().remove(key)) {
      return super.get(key, timestamp);
    }
    Expirable entry = page.found().get(key);
    return entry == null ? null : entry.getValue(timestamp);
  }
}
