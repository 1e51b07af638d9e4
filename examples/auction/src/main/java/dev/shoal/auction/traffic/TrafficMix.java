package dev.shoal.auction.traffic;

import dev.shoal.auction.catalog.SearchQuery;
import dev.shoal.auction.catalog.SearchQuery.Axis;
import dev.shoal.auction.catalog.SearchQuery.Filter;
import dev.shoal.auction.catalog.SearchQuery.Order;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What visitors do. Each asks for a page of results, and some go on to an item and bid on it. */
public enum TrafficMix {
  CATEGORIES(Axis.CATEGORY, 0.1, 0),
  REGIONS(Axis.REGION, 0.1, 0),

  /** 15 requests in 100 are bids. */
  BIDDING(Axis.CATEGORY, 0.5, 0.53);

  /**
   * The pages of an unfiltered list that visitors look at. Each filter halves the list, and so the
   * number of pages.
   */
  private static final int UNFILTERED_PAGES = 4;

  private final Axis axis;
  private final double opensItem;
  private final double bids;

  TrafficMix(Axis axis, double opensItem, double bids) {
    this.axis = axis;
    this.opensItem = opensItem;
    this.bids = bids;
  }

  /** The most categories or regions that can be browsed. */
  public int maxBreadth() {
    return axis.count();
  }

  /** The share of result pages from which an item is opened. */
  double opensItem() {
    return opensItem;
  }

  /** The share of opened items that get a bid. */
  double bids() {
    return bids;
  }

  /** The result pages, all equally likely, of the first {@code breadth} categories or regions. */
  public List<String> resultPages(int breadth) {
    List<String> urls = new ArrayList<>();
    for (int number = 1; number <= breadth; number++) {
      for (Order order : Order.values()) {
        for (Map<Filter, String> filters : filterCombinations()) {
          for (int page = 1; page <= UNFILTERED_PAGES >> filters.size(); page++) {
            urls.add(new SearchQuery(axis, number, order, filters, page).url());
          }
        }
      }
    }
    return urls;
  }

  private static List<Map<Filter, String>> filterCombinations() {
    List<Map<Filter, String>> combinations = new ArrayList<>(List.of(Map.of()));
    for (Filter filter : Filter.values()) {
      for (Map<Filter, String> without : List.copyOf(combinations)) {
        for (String choice : filter.choices()) {
          Map<Filter, String> with = new HashMap<>(without);
          with.put(filter, choice);
          combinations.add(with);
        }
      }
    }
    return combinations;
  }
}
