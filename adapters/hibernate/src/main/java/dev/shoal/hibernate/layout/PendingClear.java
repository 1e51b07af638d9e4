package dev.shoal.hibernate.layout;

import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.Shoal;
import dev.shoal.client.WriteSession;
import dev.shoal.client.guard.Guard;
import dev.shoal.client.guard.GuardedCache;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Invalidates guards on behalf of work that must not fail for the cache's sake, such as the start
 * of the application. While the cache is away the guards stay due, and nothing may be read from it.
 */
public final class PendingClear {
  private final Shoal shoal;
  private final Set<Guard> due = ConcurrentHashMap.newKeySet();

  PendingClear(Shoal shoal) {
    this.shoal = shoal;
  }

  public void request(Collection<Guard> guards) {
    due.addAll(guards);
    tryToFinish();
  }

  /** Returns whether no guard is due any more. */
  public boolean tryToFinish() {
    if (due.isEmpty()) {
      return true;
    }
    if (!shoal.isReachable()) {
      return false;
    }
    try {
      for (List<Guard> guards : GuardedCache.batchesOf(List.copyOf(due))) {
        WriteSession write = shoal.write();
        guards.forEach(guard -> guard.invalidateIn(write));
        write.begin().committed();
        guards.forEach(due::remove);
      }
      return true;
    } catch (CacheUnavailableException stillAway) {
      return false;
    }
  }
}
