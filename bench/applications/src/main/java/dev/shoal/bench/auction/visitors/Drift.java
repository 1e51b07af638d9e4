package dev.shoal.bench.auction.visitors;

import dev.shoal.auction.traffic.Mix;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * The result pages of all 20 categories and then all 62 regions stand in a ring. Visitors browse a
 * stretch of it, which moves on with the count of requests, so every contender meets the same drift
 * however fast it is.
 */
final class Drift {
  /** The pages of 12 categories or regions. */
  private static final int STRETCH = 12 * 84;

  /** A whole category or region in about 10,000 requests. */
  private static final int REQUESTS_PER_PAGE = 120;

  private final List<String> ring =
      Stream.of(Mix.CATEGORIES, Mix.REGIONS)
          .flatMap(mix -> mix.resultPages(mix.widest()).stream())
          .toList();
  private final AtomicLong requests = new AtomicLong();

  String nextPage(RandomGenerator random) {
    long first = requests.getAndIncrement() / REQUESTS_PER_PAGE;
    return ring.get((int) ((first + random.nextInt(STRETCH)) % ring.size()));
  }
}
