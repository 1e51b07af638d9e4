package dev.shoal.jcache;

import dev.shoal.client.Cache;
import dev.shoal.client.ReadSession;
import dev.shoal.client.Shoal;
import dev.shoal.client.guard.Backoff;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.GuardedCache;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Lets the operations of a write-through cache take turns on a key, in all processes, so that each
 * calls the writer once. The lock is the fill lease on a key that is never filled, and so it ends
 * by itself after 10 seconds.
 *
 * <p>Only atomicity rests on this lock. If two operations do overlap, their write leases leave the
 * entry absent. So each key has two locks. An operation that depends on the old value takes both.
 * Any other takes the first, or after a short wait the second, and so can pass a slow writer.
 */
final class KeyLocks {
  // No key of an entry begins with one of these bytes.
  private static final byte FIRST_LOCK = -2;
  private static final byte SECOND_LOCK = -3;

  private static final Duration SHORT_WAIT = Duration.ofSeconds(1);
  private static final Duration LONG_WAIT = Duration.ofSeconds(12);

  private record LockName(String namespace, BinaryKey key) {}

  /** A writer or a listener may use the cache itself, and must not wait for its own thread. */
  private static final ThreadLocal<Set<LockName>> HELD = ThreadLocal.withInitial(HashSet::new);

  /** The locks of one operation. */
  interface Held extends AutoCloseable {
    @Override
    void close();
  }

  private final Shoal shoal;
  private final String namespace;
  private final Cache<BinaryKey, byte[]> cache;

  KeyLocks(Shoal shoal, String namespace, Cache<BinaryKey, byte[]> cache) {
    this.shoal = shoal;
    this.namespace = namespace;
    this.cache = cache;
  }

  /** {@code exclusive} is for an operation that depends on the old values. */
  Held acquire(List<BinaryKey> keys, boolean exclusive) {
    Held held = exclusive ? null : tryToAcquire(locksOf(keys, FIRST_LOCK), SHORT_WAIT);
    if (held == null) {
      List<LockName> locks = new ArrayList<>(locksOf(keys, SECOND_LOCK));
      locks.addAll(exclusive ? locksOf(keys, FIRST_LOCK) : List.of());
      held = tryToAcquire(locks, LONG_WAIT);
    }
    if (held == null) {
      throw new CacheException("Others keep writing the entry. Try again");
    }
    return held;
  }

  private List<LockName> locksOf(List<BinaryKey> keys, byte prefix) {
    return keys.stream().map(key -> new LockName(namespace, key.prefixed(prefix))).toList();
  }

  /** Takes all the locks or none at a time, so that two callers cannot wait for each other. */
  private @Nullable Held tryToAcquire(List<LockName> locks, Duration timeout) {
    Set<LockName> own = HELD.get();
    List<LockName> wanted = locks.stream().filter(lock -> !own.contains(lock)).toList();
    ReadSession leases = shoal.read();
    Backoff backoff = new Backoff(timeout);
    while (!tryToLease(leases, wanted.stream().map(LockName::key).toList())) {
      leases.close();
      if (!backoff.pause()) {
        return null;
      }
    }
    own.addAll(wanted);
    return () -> {
      wanted.forEach(own::remove);
      leases.close();
    };
  }

  /**
   * A lock that the fleet grants to nobody, as just after a failure, does not hold the caller up.
   */
  private boolean tryToLease(ReadSession leases, List<BinaryKey> locks) {
    for (List<BinaryKey> batch : GuardedCache.batchesOf(locks)) {
      leases.lookUp(cache, batch);
      if (batch.stream().anyMatch(lock -> leases.isLeasedToAnother(cache, lock))) {
        return false;
      }
    }
    return true;
  }
}
