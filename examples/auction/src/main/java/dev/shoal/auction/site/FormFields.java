package dev.shoal.auction.site;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.auction.catalog.SearchQuery;
import dev.shoal.auction.catalog.SearchQuery.Axis;
import dev.shoal.auction.catalog.SearchQuery.Filter;
import dev.shoal.auction.catalog.SearchQuery.Order;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a query or of a posted form. The methods throw a {@link RequestFailure} if a field
 * is invalid.
 */
record FormFields(Map<String, String> fields) {
  private static final Pattern DIGITS = Pattern.compile("[0-9]{1,18}");
  private static final List<String> ORDERS =
      Arrays.stream(Order.values()).map(SearchQuery::word).toList();

  static FormFields parse(@Nullable String encoded) {
    Map<String, String> fields = new HashMap<>();
    try {
      for (String pair : (encoded == null ? "" : encoded).split("&")) {
        String[] parts = pair.split("=", 2);
        if (parts.length == 2 && !parts[1].isEmpty()) {
          fields.put(URLDecoder.decode(parts[0], UTF_8), URLDecoder.decode(parts[1], UTF_8));
        }
      }
    } catch (IllegalArgumentException brokenEscape) {
      throw new RequestFailure(400, "A % must be followed by two hexadecimal digits.");
    }
    return new FormFields(fields);
  }

  SearchQuery search(Axis axis, long number) {
    if (number < 1 || number > axis.count()) {
      throw new RequestFailure(
          404, "The " + SearchQuery.word(axis) + " must be from 1 to " + axis.count() + ".");
    }
    Map<Filter, String> filters = new EnumMap<>(Filter.class);
    for (Filter filter : Filter.values()) {
      if (fields.containsKey(SearchQuery.word(filter))) {
        filters.put(filter, choice(SearchQuery.word(filter), filter.choices()));
      }
    }
    Order order =
        fields.containsKey("order")
            ? Order.valueOf(choice("order", ORDERS).toUpperCase(Locale.ROOT))
            : Order.BEST;
    int page = fields.containsKey("page") ? (int) number("page", SearchQuery.LAST_PAGE) : 1;
    return new SearchQuery(axis, (int) number, order, filters, page);
  }

  /** Returns a field that must be a whole number from 1 to {@code max}. */
  long number(String name, long max) {
    String text = fields.getOrDefault(name, "").strip();
    long number = DIGITS.matcher(text).matches() ? Long.parseLong(text) : 0;
    if (number < 1 || number > max) {
      throw new RequestFailure(400, name + " must be a whole number from 1 to " + max + ".");
    }
    return number;
  }

  private String choice(String name, List<String> choices) {
    String choice = fields.getOrDefault(name, "");
    if (!choices.contains(choice)) {
      throw new RequestFailure(400, name + " must be one of " + String.join(", ", choices) + ".");
    }
    return choice;
  }
}
