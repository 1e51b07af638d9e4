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
  /** What an item can be found by, with a bit for each of its choices. */
  record Listing(long id, int category, int region, int score, int closes, int choices) {
    Listing(long id, int category, int region, int score, int closes, Map<Filter, String> choices) {
      this(id, category, region, score, closes, bits(choices));
    }
  }

  private record Shelf(Axis axis, int number) {}

  private final Map<Shelf, List<Listing>> bestFirst;
  private final Map<Shelf, List<Listing>> byClosing;

  /** Ties keep the order of {@code listings}. */
  SearchIndex(List<Listing> listings) {
    bestFirst = shelve(listings, Comparator.comparingInt(listing -> -listing.score()));
    byClosing = shelve(listings, Comparator.comparingInt(Listing::closes));
  }

  List<Long> find(SearchQuery search, Instant now) {
    Shelf shelf = new Shelf(search.axis(), search.number());
    boolean best = search.order() == Order.BEST;
    List<Listing> listings = (best ? bestFirst : byClosing).getOrDefault(shelf, List.of());
    // Those that have closed this week were listed again, and so go to the back.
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

  private static Map<Shelf, List<Listing>> shelve(List<Listing> all, Comparator<Listing> order) {
    Map<Shelf, List<Listing>> shelves = new HashMap<>();
    for (Listing listing : all) {
      put(shelves, new Shelf(Axis.CATEGORY, listing.category()), listing);
      put(shelves, new Shelf(Axis.REGION, listing.region()), listing);
    }
    shelves.values().forEach(shelf -> shelf.sort(order));
    return shelves;
  }

  private static void put(Map<Shelf, List<Listing>> shelves, Shelf shelf, Listing listing) {
    shelves.computeIfAbsent(shelf, empty -> new ArrayList<>()).add(listing);
  }
}
