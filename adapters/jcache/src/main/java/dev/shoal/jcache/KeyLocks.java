package dev.shoal.jcache;

import dev.shoal.client.Cache;
import dev.shoal.client.ReadSession;
import dev.shoal.client.Shoal;
import dev.shoal.client.guard.Backoff;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.GuardedCache;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.cache.CacheException;

/**
 * Lets the operations of a write-through cache take turns on a key, in all processes, so that each
 * calls the writer once. The lock is the fill lease on a key that is never filled, and so it ends
 * by itself after 10 seconds.
 *
 * <p>Only atomicity rests on this lock. If two operations do overlap, their write leases leave the
 * entry absent. So one that does not depend on the old value goes ahead after a short wait.
 */
final class KeyLocks {
  /** No key of an entry begins with this byte. */
  private static final byte LOCK_PREFIX = -2;

  private static final Duration OPTIONAL_TIMEOUT = Duration.ofSeconds(1);
  private static final Duration REQUIRED_TIMEOUT = Duration.ofSeconds(12);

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

  /** Takes all the locks or none at a time, so that two callers cannot wait for each other. */
  Held acquire(List<BinaryKey> keys, boolean required) {
    Set<LockName> own = HELD.get();
    List<LockName> wanted =
        keys.stream()
            .map(key -> new LockName(namespace, key.prefixed(LOCK_PREFIX)))
            .filter(lock -> !own.contains(lock))
            .toList();
    ReadSession leases = shoal.read();
    Backoff backoff = new Backoff(required ? REQUIRED_TIMEOUT : OPTIONAL_TIMEOUT);
    while (!tryToLease(leases, wanted.stream().map(LockName::key).toList())) {
      leases.close();
      if (backoff.pause()) {
        continue;
      }
      if (required) {
        throw new CacheException("Others keep writing the entry. Try again");
      }
      break;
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
