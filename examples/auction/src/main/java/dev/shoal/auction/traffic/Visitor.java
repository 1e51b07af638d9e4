package dev.shoal.auction.traffic;

import dev.shoal.auction.catalog.Catalog;
import java.io.IOException;
import java.util.List;
import java.util.OptionalLong;
import java.util.random.RandomGenerator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes one visit after another, finding items and prices in the pages that it is sent. */
record Visitor(
    VisitorHttpClient http,
    TrafficMix mix,
    List<String> resultPages,
    RandomGenerator random,
    RequestPacer pacer,
    RequestStatistics statistics) {

  private static final Pattern ITEM_LINK = Pattern.compile("href=\"(/item/[0-9]+)\"");
  private static final Pattern LOWEST_BID = Pattern.compile("name=\"cents\" value=\"([0-9]+)\"");
  private static final Pattern BID_ACTION = Pattern.compile("action=\"(/item/[0-9]+/bids)\"");
  private static final int BID_TAKEN = 303;
  private static final int OUTBID = 409;

  private record Step(String path, @Nullable String form) {}

  void run() throws InterruptedException {
    Step step = newVisit();
    for (OptionalLong dueNanos = pacer.awaitNextRequest();
        dueNanos.isPresent();
        dueNanos = pacer.awaitNextRequest()) {
      step = after(take(step, dueNanos.getAsLong()));
    }
  }

  /** Returns the page, or nothing if the visit ends here. */
  private String take(Step step, long dueNanos) {
    try {
      VisitorHttpClient.Page page = http.request(step.path(), step.form());
      int status = page.status();
      if (step.form() == null ? status == 200 : (status == BID_TAKEN || status == OUTBID)) {
        statistics.succeeded(System.nanoTime() - dueNanos);
        return page.html();
      }
      statistics.failed(step.path() + " was answered with status " + status);
    } catch (IOException failure) {
      statistics.failed(step.path() + " got no answer: " + failure.getMessage());
    }
    return "";
  }

  private Step after(String html) {
    return html.contains("<form") ? afterItem(html) : afterResults(html);
  }

  private Step afterResults(String html) {
    if (random.nextDouble() >= mix.opensItem()) {
      return newVisit();
    }
    List<String> items = ITEM_LINK.matcher(html).results().map(link -> link.group(1)).toList();
    return items.isEmpty() ? newVisit() : new Step(anyOf(items), null);
  }

  private Step afterItem(String html) {
    Matcher lowest = LOWEST_BID.matcher(html);
    Matcher action = BID_ACTION.matcher(html);
    if (random.nextDouble() >= mix.bids() || !lowest.find() || !action.find()) {
      return newVisit();
    }
    long cents = Long.parseLong(lowest.group(1)) + random.nextInt(100);
    return new Step(
        action.group(1), "bidder=" + (1 + random.nextInt(Catalog.USERS)) + "&cents=" + cents);
  }

  private Step newVisit() {
    return new Step(anyOf(resultPages), null);
  }

  private String anyOf(List<String> paths) {
    return paths.get(random.nextInt(paths.size()));
  }
}
