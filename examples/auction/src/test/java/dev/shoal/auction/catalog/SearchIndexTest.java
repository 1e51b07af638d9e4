package dev.shoal.auction.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.auction.catalog.SearchIndex.Listing;
import dev.shoal.auction.catalog.SearchQuery.Axis;
import dev.shoal.auction.catalog.SearchQuery.Filter;
import dev.shoal.auction.catalog.SearchQuery.Order;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SearchIndexTest {
  private static final Map<Filter, String> NEW = Map.of(Filter.CONDITION, "new");
  private static final Map<Filter, String> USED = Map.of(Filter.CONDITION, "used");

  /** Item n has score n and closes at second n of the week. The even ones are new. */
  private final SearchIndex index =
      new SearchIndex(
          IntStream.rangeClosed(1, 120)
              .mapToObj(n -> new Listing(n, 1, 2, n, n, n % 2 == 0 ? NEW : USED))
              .toList());

  @Test
  void pagesAreCutFromTheFilteredList() {
    assertThat(find(Order.BEST, Map.of(), 1, 0)).hasSize(50).startsWith(120L, 119L);
    assertThat(find(Order.BEST, NEW, 2, 0)).hasSize(10).startsWith(20L, 18L);
    assertThat(find(Order.BEST, NEW, 3, 0)).isEmpty();
  }

  @Test
  void anItemThatHasClosedIsTheNewestAndEndsLast() {
    assertThat(find(Order.ENDING, Map.of(), 1, 11)).startsWith(11L, 12L);
    assertThat(find(Order.ENDING, Map.of(), 3, 11)).endsWith(9L, 10L);
    assertThat(find(Order.NEWEST, Map.of(), 1, 11)).startsWith(10L, 9L);
  }

  private List<Long> find(Order order, Map<Filter, String> filters, int page, int second) {
    Instant now = Instant.ofEpochSecond(3L * Item.WEEK_SECONDS + second);
    return index.find(new SearchQuery(Axis.REGION, 2, order, filters, page), now);
  }
}
