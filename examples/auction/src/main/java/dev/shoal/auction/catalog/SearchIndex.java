package dev.shoal.auction.catalog;

import dev.shoal.auction.catalog.SearchQuery.Axis;
import dev.shoal.auction.catalog.SearchQuery.Filter;
import dev.shoal.auction.catalog.SearchQuery.Order;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds the items on a page of results, as a search engine would: it gives ids, and the objects
 * come from elsewhere. It holds only what never changes about an item, so it is never stale.
 */
final class SearchIndex {
  /**
   * The fields that an item can be found by. {@code choices} has one bit for each filter choice
   * that the item matches.
   */
  record Listing(long id, int category, int region, int score, int closes, int choices) {
    Listing(long id, int category, int region, int score, int closes, Map<Filter, String> choices) {
      this(id, category, region, score, closes, bits(choices));
    }
  }

  private record Facet(Axis axis, int number) {}

  private final Map<Facet, List<Listing>> bestFirst;
  private final Map<Facet, List<Listing>> byClosing;

  /** Ties keep the order of {@code listings}. */
  SearchIndex(List<Listing> listings) {
    bestFirst = groupByFacet(listings, Comparator.comparingInt(listing -> -listing.score()));
    byClosing = groupByFacet(listings, Comparator.comparingInt(Listing::closes));
  }

  List<Long> find(SearchQuery search, Instant now) {
    Facet facet = new Facet(search.axis(), search.number());
    boolean best = search.order() == Order.BEST;
    List<Listing> listings = (best ? bestFirst : byClosing).getOrDefault(facet, List.of());
    // A listing that has already closed this week was listed again, so it now closes last. The list
    // therefore starts after those and wraps around.
    int first = best ? 0 : closedBefore(listings, now);
    int wanted = bits(search.filters());
    int skip = (search.page() - 1) * SearchQuery.PAGE_ITEMS;
    List<Long> ids = new ArrayList<>(SearchQuery.PAGE_ITEMS);
    for (int i = 0; i < listings.size() && ids.size() < SearchQuery.PAGE_ITEMS; i++) {
      int at = search.order() == Order.NEWEST ? first - 1 - i : first + i;
      Listing listing = listings.get(Math.floorMod(at, listings.size()));
      if ((listing.choices() & wanted) == wanted && skip-- <= 0) {
        ids.add(listing.id());
      }
    }
    return ids;
  }

  private static int closedBefore(List<Listing> week, Instant now) {
    int second = Math.floorMod(now.getEpochSecond(), Item.WEEK_SECONDS);
    Listing probe = new Listing(0, 0, 0, 0, second, 0);
    return -1
        - Collections.binarySearch(
            week, probe, (some, key) -> some.closes() < key.closes() ? -1 : 1);
  }

  private static int bits(Map<Filter, String> choices) {
    int bits = 0;
    for (Map.Entry<Filter, String> choice : choices.entrySet()) {
      bits |= choice.getKey().bit(choice.getValue());
    }
    return bits;
  }

  private static Map<Facet, List<Listing>> groupByFacet(
      List<Listing> all, Comparator<Listing> order) {
    Map<Facet, List<Listing>> byFacet = new HashMap<>();
    for (Listing listing : all) {
      put(byFacet, new Facet(Axis.CATEGORY, listing.category()), listing);
      put(byFacet, new Facet(Axis.REGION, listing.region()), listing);
    }
    byFacet.values().forEach(facet -> facet.sort(order));
    return byFacet;
  }

  private static void put(Map<Facet, List<Listing>> byFacet, Facet facet, Listing listing) {
    byFacet.computeIfAbsent(facet, empty -> new ArrayList<>()).add(listing);
  }
}
