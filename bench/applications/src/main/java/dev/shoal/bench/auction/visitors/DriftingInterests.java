package dev.shoal.bench.auction.visitors;

import dev.shoal.auction.traffic.TrafficMix;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * The result pages of all 20 categories and then all 62 regions stand in a ring. Visitors browse a
 * stretch of it, which moves on with the count of requests, so every contender meets the same drift
 * however fast it is.
 */
final class DriftingInterests {
  /** In this many requests the stretch moves by its own length. */
  private static final int REQUESTS_TO_TURN_OVER = 120_000;

  private final List<String> ring =
      Stream.of(TrafficMix.CATEGORIES, TrafficMix.REGIONS)
          .flatMap(mix -> mix.resultPages(mix.widest()).stream())
          .toList();
  private final AtomicLong requests = new AtomicLong();

  private final int stretch;

  /** The stretch is as long as the pages of so many categories. */
  DriftingInterests(int breadth) {
    stretch = breadth * TrafficMix.CATEGORIES.resultPages(1).size();
  }

  String nextPage(RandomGenerator random) {
    long first = requests.getAndIncrement() * stretch / REQUESTS_TO_TURN_OVER;
    return ring.get((int) ((first + random.nextInt(stretch)) % ring.size()));
  }
}
