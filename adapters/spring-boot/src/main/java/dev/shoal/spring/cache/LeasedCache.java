package dev.shoal.spring.cache;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.Safeguard;
import dev.shoal.client.Scope;
import dev.shoal.client.Shoal;
import dev.shoal.client.guard.Backoff;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.Guard;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;

/**
 * One of Spring's caches in the fleet. While the fleet is away every read is a miss, and by default
 * every change throws {@link CacheUnavailableException}.
 *
 * <p>In a transaction, a change hides its key at once and until the transaction has ended, and a
 * value is stored only after the commit.
 */
public class LeasedCache implements Cache {
  private static final Duration LOAD_WAIT_TIMEOUT = Duration.ofSeconds(10);
  private static final Executor AFTER_POLL_INTERVAL =
      CompletableFuture.delayedExecutor(10, TimeUnit.MILLISECONDS);

  final CacheStore store;

  LeasedCache(CacheStore store) {
    this.store = store;
  }

  public long hitCount() {
    return store.hits.sum();
  }

  public long missCount() {
    return store.misses.sum();
  }

  public long putCount() {
    return store.puts.sum();
  }

  @Override
  public String getName() {
    return store.name;
  }

  @Override
  public Shoal getNativeCache() {
    return store.shoal;
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    try (Scope ignored = Scope.withoutFills();
        PendingLoad load = new PendingLoad(store, key)) {
      return counted(load.lookUp(/* wait= */ false));
    }
  }

  @Override
  @SuppressWarnings("unchecked") // Without a type the caller takes what it gets.
  public <T> @Nullable T get(Object key, @Nullable Class<T> type) {
    ValueWrapper found = get(key);
    Object value = found == null ? null : found.get();
    if (value != null && type != null && !type.isInstance(value)) {
      throw new IllegalStateException(
          "The cached value is a " + value.getClass().getName() + ", not a " + type.getName());
    }
    return (T) value;
  }

  /** Runs the loader once in the whole fleet, unless that takes over 10 seconds. */
  @Override
  @SuppressWarnings("unchecked") // The cached value is what an earlier loader returned.
  public <T> @Nullable T get(Object key, Callable<T> loader) {
    try (PendingLoad load = new PendingLoad(store, key)) {
      ValueWrapper found = counted(load.lookUp(/* wait= */ true));
      if (found != null) {
        return (T) found.get();
      }
      T value;
      try {
        value = loader.call();
      } catch (Exception failure) {
        throw new ValueRetrievalException(key, loader, failure);
      }
      load.fill(value);
      return value;
    }
  }

  /**
   * Looks the key up on the calling thread, so that the method behind a miss also runs there, with
   * its transaction and its security context.
   */
  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    ValueWrapper found = get(key);
    return found == null ? null : CompletableFuture.completedFuture(found);
  }

  @Override
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> loader) {
    return retrieveUntil(System.nanoTime() + LOAD_WAIT_TIMEOUT.toNanos(), key, loader);
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    BinaryKey name = store.keyToWrite(key);
    byte[] bytes = name == null ? null : store.encode(value);
    TransactionState transaction = SpringTransactions.current();
    if (name == null || bytes == null) {
      invalidate(name);
    } else if (transaction != null) {
      transaction.writes().lease(store, name, /* expectsValue= */ true);
      transaction.writes().keep(store, name, bytes);
    } else if (store.shoal.safeguard().kind() != Safeguard.Kind.LEASES) {
      // Only a write session can go ahead while the fleet is away.
      HeldWrites writes = new HeldWrites();
      writes.lease(store, name, /* expectsValue= */ true);
      writes.keep(store, name, bytes);
      writes.committed();
    } else {
      store.fleet.entries().set(name, Guard.stamp(bytes, store.fleet.guard().numberForWrite()));
    }
  }

  /** This is atomic across processes, and takes effect at once, also in a transaction. */
  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    BinaryKey name = store.keyToRead(key);
    byte[] bytes = name == null ? null : store.encode(value);
    if (name == null || bytes == null) {
      return get(key);
    }
    Backoff backoff = new Backoff(LOAD_WAIT_TIMEOUT);
    do {
      long stamp = store.fleet.guard().numberForWrite();
      byte[] old = store.fleet.entries().getIfPresent(name);
      ValueWrapper present = old != null && Guard.stampOf(old) == stamp ? store.decode(old) : null;
      if (present != null) {
        return present;
      }
      if (stamp == Guard.NONE && !store.shoal.isReachable()) {
        break;
      }
      if (stamp != Guard.NONE
          && store.fleet.entries().compareAndSet(name, old, Guard.stamp(bytes, stamp))) {
        return null;
      }
    } while (backoff.pause());
    throw new CacheUnavailableException("The cache " + store.name + " cannot be written just now");
  }

  @Override
  public void evict(Object key) {
    invalidate(store.keyToWrite(key));
  }

  /** This takes one write, however many entries there are. */
  @Override
  public void clear() {
    invalidate(null);
  }

  /** Invalidates a key, or with null the whole cache. */
  void invalidate(@Nullable BinaryKey key) {
    TransactionState transaction = SpringTransactions.current();
    if (transaction == null) {
      store.invalidate(key);
    } else {
      transaction.writes().lease(store, key, /* expectsValue= */ false);
    }
  }

  final @Nullable ValueWrapper counted(@Nullable ValueWrapper found) {
    (found == null ? store.misses : store.hits).increment();
    return found;
  }

  @SuppressWarnings("unchecked") // The cached value is what an earlier loader returned.
  private <T> CompletableFuture<T> retrieveUntil(
      long deadlineNanos, Object key, Supplier<CompletableFuture<T>> loader) {
    PendingLoad load = new PendingLoad(store, key);
    ValueWrapper found = load.lookUp(/* wait= */ false);
    if (found == null && load.isLeasedToAnother() && System.nanoTime() - deadlineNanos < 0) {
      load.close();
      return CompletableFuture.supplyAsync(
              () -> retrieveUntil(deadlineNanos, key, loader), AFTER_POLL_INTERVAL)
          .thenCompose(next -> next);
    }
    CompletableFuture<T> result =
        counted(found) != null
            ? CompletableFuture.completedFuture((T) requireNonNull(found).get())
            : CompletableFuture.completedFuture(loader)
                .thenCompose(Supplier::get)
                .thenApply(value -> {
                  load.fill(value);
                  return value;
                });
    return result.whenComplete((value, failure) -> load.close());
  }
}
