package dev.shoal.bench.auction.visitors;

import dev.shoal.auction.traffic.TrafficMix;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * Chooses the pages that visitors ask for. The result pages of all 20 categories and then all 62
 * regions form a ring, and visitors browse a sliding window of it. The window moves with the number
 * of requests and not with time, so every contender meets the same drift however fast it is.
 */
final class DriftingInterests {
  /** In this many requests the window moves by its own length. */
  private static final int REQUESTS_TO_TURN_OVER = 120_000;

  private final List<String> ring =
      Stream.of(TrafficMix.CATEGORIES, TrafficMix.REGIONS)
          .flatMap(mix -> mix.resultPages(mix.maxBreadth()).stream())
          .toList();
  private final AtomicLong requests = new AtomicLong();

  private final int windowPages;

  /** The window holds as many pages as {@code breadth} categories have. */
  DriftingInterests(int breadth) {
    windowPages = breadth * TrafficMix.CATEGORIES.resultPages(1).size();
  }

  String nextPage(RandomGenerator random) {
    long first = requests.getAndIncrement() * windowPages / REQUESTS_TO_TURN_OVER;
    return ring.get((int) ((first + random.nextInt(windowPages)) % ring.size()));
  }
}
