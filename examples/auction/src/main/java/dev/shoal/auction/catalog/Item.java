package dev.shoal.auction.catalog;

import java.time.Duration;
import java.time.Instant;

/**
 * Something for sale. It is listed for a week and then at once again, so the number of live items
 * never changes.
 *
 * @param closes the second of the week at which each listing ends
 */
public record Item(
    long id,
    String title,
    String description,
    long seller,
    int category,
    int region,
    int closes,
    long priceCents,
    int bids) {

  static final int WEEK_SECONDS = 7 * 24 * 3600;

  public Duration timeLeft(Instant now) {
    return Duration.ofSeconds(Math.floorMod(closes - now.getEpochSecond(), WEEK_SECONDS));
  }
}
