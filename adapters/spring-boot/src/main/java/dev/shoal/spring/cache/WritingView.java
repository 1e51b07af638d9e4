package dev.shoal.spring.cache;

import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.ReadSession;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.Guard;
import dev.shoal.client.guard.GuardedCache;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A cache as one {@code @CachePut} or {@code @CacheEvict} call sees it. The keys that can be told
 * before the method runs are already leased, and a change to one of those waits for its lease to
 * end.
 */
final class WritingView extends LeasedCache {
  private final HeldWrites writes;
  private final long startNanos = System.nanoTime();
  private final AtomicLong discarded = SpringTransactions.discardedTransactions();
  private final long discardedBefore = discarded.get();
  private final boolean beganWithNothingLoaded;

  /** {@code leasedLate} says that the method may do its work before its keys are leased. */
  WritingView(LeasedCache cache, HeldWrites writes, boolean leasedLate) {
    super(cache.store);
    beganWithNothingLoaded = !leasedLate && SpringTransactions.hasNothingLoaded();
    this.writes = writes;
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    BinaryKey name = store.keyToWrite(key);
    if (name == null || !isCommittedState()) {
      invalidate(name);
    } else if (writes.holds(store, name)) {
      writes.keep(store, name, store.encode(value));
    } else if (!tryToStoreLate(name, value)) {
      invalidate(name);
    }
  }

  @Override
  void invalidate(@Nullable BinaryKey key) {
    if (writes.holds(store, key)) {
      writes.lease(store, key, /* expectsValue= */ false);
    } else {
      super.invalidate(key);
    }
  }

  /**
   * Whether the method's result can be taken for what the database holds. In an outer transaction
   * it cannot: it may come from an old snapshot, and a later flush may raise its version.
   */
  private boolean isCommittedState() {
    return beganWithNothingLoaded
        && discarded.get() == discardedBefore
        && !PersistenceContexts.haveUnflushedChanges();
  }

  /**
   * Stores a value whose key was known only after the method had committed. Another call may have
   * committed and stored a newer one since, so this is a fill, which needs the key to be unwritten
   * since the call began. Swapping the value for itself then makes it count as a write for the
   * others.
   */
  private boolean tryToStoreLate(BinaryKey key, @Nullable Object value) {
    byte[] bytes = SpringTransactions.current() == null ? store.encode(value) : null;
    if (bytes == null) {
      return false;
    }
    try (ReadSession read = store.shoal.read()) {
      var loaded = new GuardedCache.Loaded(bytes, startNanos);
      store.fleet.store(read, Map.of(key, loaded), /* replace= */ true);
    }
    byte[] stored = store.fleet.entries().getIfPresent(key);
    try {
      return stored != null
          && Arrays.equals(stored, Guard.stamp(bytes, Guard.stampOf(stored)))
          && store.fleet.entries().compareAndSet(key, stored, stored);
    } catch (CacheUnavailableException leasedMeanwhile) {
      return false;
    }
  }
}
