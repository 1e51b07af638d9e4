package dev.shoal.auction.catalog;

import dev.shoal.auction.catalog.Search.Axis;
import dev.shoal.auction.catalog.Search.Filter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds the items on a page of results, as a search engine would: it gives ids, and the objects
 * come from elsewhere. It holds only what never changes about an item, so it is never stale.
 */
final class SearchIndex {
  /** What an item can be found by. */
  record Listing(
      long id, int category, int region, int score, int closes, Map<Filter, String> choices) {}

  private record Shelf(Axis axis, int number) {}

  private final Map<Shelf, List<Listing>> bestFirst;
  private final Map<Shelf, List<Listing>> byClosing;

  /** Ties keep the order of {@code listings}. */
  SearchIndex(List<Listing> listings) {
    bestFirst = shelve(listings, Comparator.comparingInt(listing -> -listing.score()));
    byClosing = shelve(listings, Comparator.comparingInt(Listing::closes));
  }

  List<Long> find(Search search, Instant now) {
    Shelf shelf = new Shelf(search.axis(), search.number());
    List<Listing> ordered =
        switch (search.order()) {
          case BEST -> bestFirst.getOrDefault(shelf, List.of());
          case ENDING -> endingSoonest(shelf, now);
          case NEWEST -> endingSoonest(shelf, now).reversed();
        };
    return ordered.stream()
        .filter(listing -> listing.choices().entrySet().containsAll(search.filters().entrySet()))
        .skip((search.page() - 1L) * Search.PAGE_ITEMS)
        .limit(Search.PAGE_ITEMS)
        .map(Listing::id)
        .toList();
  }

  // Those that have closed this week were listed again, and so go to the back.
  private List<Listing> endingSoonest(Shelf shelf, Instant now) {
    List<Listing> week = byClosing.getOrDefault(shelf, List.of());
    int second = Math.floorMod(now.getEpochSecond(), Item.WEEK_SECONDS);
    int closed = 0;
    while (closed < week.size() && week.get(closed).closes() < second) {
      closed++;
    }
    List<Listing> ordered = new ArrayList<>(week.subList(closed, week.size()));
    ordered.addAll(week.subList(0, closed));
    return ordered;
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
