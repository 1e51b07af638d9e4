package dev.shoal.bench.papers;

import it.unimi.dsi.fastutil.HashCommon;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.sampling.distribution.RejectionInversionZipfSampler;

/**
 * The auction site RUBiS at a tenth of its items, with the searches of the thesis' section 3.3.1.
 * Half of the reading requests list up to 50 items of a category or a region, and half show an item
 * with its seller and its bidders. A writing request bids on an item.
 *
 * <p>With drift, items are listed and end as time passes. A search by best match then changes
 * little, one for the newest items drifts, and one for those that end soonest churns.
 */
final class RubisTraffic implements ThesisTraffic {
  private static final int LIVE_ITEMS = 3300;
  private static final int USERS = 3000;
  private static final int CATEGORIES = 20;
  private static final int REGIONS = 62;
  private static final int PAGE_ITEMS = 50;
  private static final int MAX_BIDDERS = 5;
  private static final int REQUESTS_PER_LISTING = 25;

  /** Auctions are also extended, so those that end soonest change this many times as fast. */
  private static final int ENDING_SPEED = 10;

  private final SplittableRandom random;
  private final DiscreteSampler ranks;
  private final double writeShare;
  private final boolean drifts;
  private int requests;
  private int oldestItem;

  RubisTraffic(long seed, double writeShare, boolean drifts) {
    this.writeShare = writeShare;
    this.drifts = drifts;
    random = new SplittableRandom(seed);
    ranks = RejectionInversionZipfSampler.of(random::nextLong, LIVE_ITEMS, SKEW);
  }

  @Override
  public TraceLine next() {
    oldestItem = drifts ? requests++ / REQUESTS_PER_LISTING : 0;
    if (random.nextDouble() < writeShare) {
      return new TraceLine("/bid", List.of(), List.of("item:" + popularItem()));
    }
    return random.nextBoolean() ? view(popularItem()) : search();
  }

  /** An item keeps its popularity until it ends, and the item listed in its place inherits it. */
  private int popularItem() {
    return oldestItem + Math.floorMod(hash(ranks.sample()) - oldestItem, LIVE_ITEMS);
  }

  private static TraceLine view(int item) {
    SplittableRandom people = new SplittableRandom(hash(item));
    Stream<String> users =
        people.ints(1 + people.nextInt(MAX_BIDDERS + 1), 0, USERS).mapToObj(id -> "user:" + id);
    return new TraceLine(
        "/item/" + item,
        Stream.concat(Stream.of("item:" + item), users.distinct()).toList(),
        List.of());
  }

  private TraceLine search() {
    if (random.nextBoolean()) {
      int region = random.nextInt(REGIONS);
      return sorted("/region/" + region, item -> hash(item) % REGIONS == region);
    }
    int category = random.nextInt(CATEGORIES);
    return sorted("/category/" + category, item -> item % CATEGORIES == category);
  }

  private TraceLine sorted(String path, IntPredicate matches) {
    return switch (random.nextInt(3)) {
      case 0 -> page(path + "?sort=best", matches, Comparator.comparingInt(item -> hash(~item)));
      case 1 -> page(path + "?sort=newest", matches, Comparator.reverseOrder());
      default ->
          page(
              path + "?sort=ending",
              matches,
              Comparator.comparingInt(
                  item -> Math.floorMod(item - ENDING_SPEED * oldestItem, LIVE_ITEMS)));
    };
  }

  private TraceLine page(String name, IntPredicate matches, Comparator<Integer> order) {
    Stream<Integer> items =
        IntStream.range(oldestItem, oldestItem + LIVE_ITEMS).filter(matches).boxed().sorted(order);
    return new TraceLine(name, items.limit(PAGE_ITEMS).map(id -> "item:" + id).toList(), List.of());
  }

  private static int hash(int number) {
    return HashCommon.murmurHash3(number) >>> 1;
  }
}
