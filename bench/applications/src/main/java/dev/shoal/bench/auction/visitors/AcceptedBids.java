package dev.shoal.bench.auction.visitors;

import dev.shoal.auction.catalog.Catalog;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Records the highest bid that the site has accepted for each item, and when the acceptance
 * arrived.
 */
final class AcceptedBids {
  private record Accepted(long cents, long nanos) {}

  private final AtomicReferenceArray<@Nullable Accepted> highest =
      new AtomicReferenceArray<>(Catalog.ITEMS + 1);

  synchronized void accepted(int item, long cents, long nanos) {
    Accepted before = highest.get(item);
    if (before == null || before.cents() < cents) {
      highest.set(item, new Accepted(cents, nanos));
    }
  }

  /** Whether a page that was asked for at that time should have shown a higher price. */
  boolean isStale(int item, long cents, long askedNanos) {
    Accepted bid = highest.get(item);
    return bid != null && bid.nanos() - askedNanos < 0 && cents < bid.cents();
  }
}
