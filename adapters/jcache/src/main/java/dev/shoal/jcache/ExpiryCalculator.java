package dev.shoal.jcache;

import java.util.function.Supplier;
import javax.cache.expiry.Duration;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.ModifiedExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.jspecify.annotations.Nullable;

/**
 * Turns an expiry policy's durations into expiry times, in Unix milliseconds. If the policy throws
 * or returns null, a new entry never expires and an existing one keeps its time.
 */
record ExpiryCalculator(ExpiryPolicy policy) {
  long onCreation() {
    return after(policy::getExpiryForCreation, StoredEntry.NEVER);
  }

  long onUpdate(long current) {
    return after(policy::getExpiryForUpdate, current);
  }

  long onAccess(long current) {
    return after(policy::getExpiryForAccess, current);
  }

  /** Whether an update gives the same expiry as a creation would. */
  boolean ignoresHistory() {
    return policy instanceof EternalExpiryPolicy
        || policy instanceof ModifiedExpiryPolicy
        || policy instanceof TouchedExpiryPolicy;
  }

  private static long after(Supplier<@Nullable Duration> rule, long otherwise) {
    try {
      Duration duration = rule.get();
      if (duration == null) {
        return otherwise;
      }
      return duration.isZero() ? 0 : duration.getAdjustedTime(System.currentTimeMillis());
    } catch (RuntimeException broken) {
      return otherwise;
    }
  }
}
