package dev.shoal.auction.traffic;

import java.net.URI;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Visitors to a site, each with one request at a time.
 *
 * @param breadth how many categories or regions they browse
 */
public record TrafficGenerator(URI site, TrafficMix mix, int breadth, int visitors) {

  /** Returns once the pacer's time is up and every request has ended. */
  public RequestStatistics run(RequestPacer pacer) {
    RequestStatistics statistics = new RequestStatistics();
    List<String> pages = mix.resultPages(breadth);
    SplittableRandom random = new SplittableRandom();
    try (ExecutorService threads = Executors.newFixedThreadPool(visitors)) {
      for (int i = 0; i < visitors; i++) {
        Visitor visitor =
            new Visitor(new VisitorHttpClient(site), mix, pages, random.split(), pacer, statistics);
        threads.execute(() -> run(visitor));
      }
    }
    return statistics;
  }

  private static void run(Visitor visitor) {
    try {
      visitor.run();
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    } catch (RuntimeException failure) {
      visitor.statistics().failed("a visitor stopped on " + failure);
    }
  }
}
