package dev.shoal.spring.cache;

import org.jspecify.annotations.Nullable;

/**
 * A cache as one {@code @Cacheable} call sees it: its put is the fill that follows its own miss.
 */
final class CacheableView extends LeasedCache {
  private volatile @Nullable PendingLoad load;

  CacheableView(LeasedCache cache) {
    super(cache.store);
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    PendingLoad started = new PendingLoad(store, key);
    load = started;
    return counted(started.lookUp(/* wait= */ false));
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    PendingLoad started = load;
    if (started != null) {
      started.fill(value);
    }
  }

  void close() {
    PendingLoad started = load;
    if (started != null) {
      started.close();
    }
  }
}
