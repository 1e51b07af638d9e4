package dev.shoal.spring.cache;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A cache as one {@code @Cacheable} call sees it: its put is the fill that follows its own miss.
 */
final class CacheableView extends LeasedCache {
  private final @Nullable CompletableFuture<Boolean> subscribed;
  private volatile @Nullable PendingLoad load;

  /**
   * A publisher may be built before a write and subscribed to after it, so its look-up waits for
   * {@code subscribed}.
   */
  CacheableView(LeasedCache cache, @Nullable CompletableFuture<Boolean> subscribed) {
    super(cache.store);
    this.subscribed = subscribed;
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    return subscribed == null
        ? super.retrieve(key)
        : subscribed.<@Nullable ValueWrapper>thenApply(any -> get(key));
  }

  @Override
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> loader) {
    return subscribed == null
        ? super.retrieve(key, loader)
        : subscribed.thenCompose(any -> super.retrieve(key, loader));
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
