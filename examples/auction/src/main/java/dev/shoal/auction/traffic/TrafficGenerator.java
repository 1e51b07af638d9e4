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

  /** Returns once the pace has run out and every request has ended. */
  public RequestStatistics run(RequestPacer pace) {
    RequestStatistics tally = new RequestStatistics();
    List<String> pages = mix.resultPages(breadth);
    SplittableRandom random = new SplittableRandom();
    try (ExecutorService threads = Executors.newFixedThreadPool(visitors)) {
      for (int i = 0; i < visitors; i++) {
        Visitor visitor =
            new Visitor(new VisitorHttpClient(site), mix, pages, random.split(), pace, tally);
        threads.execute(() -> run(visitor));
      }
    }
    return tally;
  }

  private static void run(Visitor visitor) {
    try {
      visitor.run();
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    } catch (RuntimeException failure) {
      visitor.tally().failed("a visitor stopped on " + failure);
    }
  }
}
