package dev.shoal.auction.catalog;

import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * One page of results.
 *
 * @param number which category or region, from 1
 * @param filters the choice made for each filter in use
 * @param page from 1
 */
public record SearchQuery(
    Axis axis, int number, Order order, Map<Filter, String> filters, int page) {
  public static final int PAGE_ITEMS = 50;
  public static final int LAST_PAGE = 100;

  /** The dimension by which items are browsed. */
  public enum Axis {
    CATEGORY(20),
    REGION(62);

    private final int count;

    Axis(int count) {
      this.count = count;
    }

    public int count() {
      return count;
    }
  }

  /** The order of results. BEST never changes, while the other two change with the clock. */
  public enum Order {
    BEST,
    NEWEST,
    ENDING
  }

  /** Each item has one of a filter's two choices. */
  public enum Filter {
    CONDITION("new", "used", 0),
    FORMAT("auction", "buy-now", 2),
    SHIPPING("free", "paid", 4);

    private final String first;
    private final String second;
    private final int firstBit;

    Filter(String first, String second, int firstBit) {
      this.first = first;
      this.second = second;
      this.firstBit = firstBit;
    }

    int bit(String choice) {
      return 1 << (choice.equals(first) ? firstBit : firstBit + 1);
    }

    public List<String> choices() {
      return List.of(first, second);
    }
  }

  public SearchQuery {
    Map<Filter, String> sorted = new EnumMap<>(Filter.class);
    sorted.putAll(filters);
    filters = Collections.unmodifiableMap(sorted);
  }

  /** The name of an axis, order or filter in URLs. */
  public static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  public String url() {
    StringBuilder url = new StringBuilder("/" + word(axis) + "/" + number);
    url.append("?order=").append(word(order)).append("&page=").append(page);
    filters.forEach((filter, choice) -> url.append('&').append(word(filter) + '=' + choice));
    return url.toString();
  }
}
