package dev.shoal.bench.auction.visitors;

import java.io.IOException;
import java.util.random.RandomGenerator;

/**
 * A visitor who asks for a page of results, and checks its prices for staleness. One visit in 10
 * opens an item, and one in 5 of those bids on it.
 */
record DriftingVisitor(
    MinimalHttpClient http,
    DriftingInterests drift,
    AcceptedBids prices,
    RandomGenerator random,
    VisitorPool pool) {
  private static final String ROW = "<tr><td><a href=\"/item/";

  /** An answer with an unexpected status. */
  private static final class Refused extends IOException {
    private static final long serialVersionUID = 1;
  }

  void visit() throws IOException {
    try {
      browse();
    } catch (Refused refused) {
      pool.sawFailure();
    }
  }

  private void browse() throws IOException {
    String path = drift.nextPage(random);
    long askedNanos = System.nanoTime();
    String html = expect(http.get(path), askedNanos, 200).html();
    int chosen = 0;
    int rows = 0;
    for (int at = html.indexOf(ROW); at >= 0; at = html.indexOf(ROW, at)) {
      at += ROW.length();
      int item = Integer.parseInt(html, at, html.indexOf('"', at), 10);
      check(item, priceAfter(html, at), askedNanos);
      chosen = random.nextInt(++rows) == 0 ? item : chosen;
    }
    if (rows == 0) {
      throw new IOException(path + " lists no items");
    }
    if (random.nextInt(10) == 0) {
      open(chosen);
    }
  }

  private void open(int item) throws IOException {
    String path = "/item/" + item;
    long askedNanos = System.nanoTime();
    long price = priceAfter(expect(http.get(path), askedNanos, 200).html(), 0);
    check(item, price, askedNanos);
    if (random.nextInt(5) == 0) {
      long cents = price + 1 + random.nextInt(100);
      long sentNanos = System.nanoTime();
      MinimalHttpClient.Page answer = http.post(path + "/bids", "bidder=1&cents=" + cents);
      if (expect(answer, sentNanos, answer.status() == 409 ? 409 : 303).status() == 303) {
        prices.accepted(item, cents, System.nanoTime());
      }
    }
  }

  private MinimalHttpClient.Page expect(MinimalHttpClient.Page page, long askedNanos, int status)
      throws IOException {
    if (page.status() != status) {
      throw new Refused();
    }
    pool.answered(System.nanoTime() - askedNanos);
    return page;
  }

  private void check(int item, long cents, long askedNanos) {
    if (prices.isStale(item, cents, askedNanos)) {
      pool.sawStale();
    }
  }

  private static long priceAfter(String html, int from) {
    int dollar = html.indexOf('$', from);
    int point = html.indexOf('.', dollar);
    return 100 * Long.parseLong(html, dollar + 1, point, 10)
        + Long.parseLong(html, point + 1, point + 3, 10);
  }
}
