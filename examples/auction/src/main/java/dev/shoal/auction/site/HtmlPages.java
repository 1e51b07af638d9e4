package dev.shoal.auction.site;

import dev.shoal.auction.catalog.Bid;
import dev.shoal.auction.catalog.Item;
import dev.shoal.auction.catalog.SearchQuery;
import dev.shoal.auction.catalog.SearchQuery.Axis;
import dev.shoal.auction.catalog.SearchQuery.Filter;
import dev.shoal.auction.catalog.SearchQuery.Order;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The site's HTML. */
final class HtmlPages {
  private HtmlPages() {}

  static String home() {
    StringBuilder html = start("Auctions");
    for (Axis axis : Axis.values()) {
      String word = SearchQuery.word(axis);
      html.append("<h2>By ").append(word).append("</h2>\n");
      for (int number = 1; number <= axis.count(); number++) {
        link(html, "/" + word + "/" + number, Integer.toString(number));
      }
    }
    return html.toString();
  }

  static String results(SearchQuery search, List<Item> items, Instant now) {
    StringBuilder html =
        start("Items in " + SearchQuery.word(search.axis()) + " " + search.number()).append("<p>");
    for (Order order : Order.values()) {
      link(html, url(search, order, search.filters(), 1), SearchQuery.word(order));
    }
    for (Filter filter : Filter.values()) {
      for (String choice : filter.choices()) {
        Map<Filter, String> narrowed = new HashMap<>(search.filters());
        narrowed.put(filter, choice);
        link(
            html,
            url(search, search.order(), narrowed, 1),
            SearchQuery.word(filter) + ": " + choice);
      }
    }
    html.append("<table>\n<tr><th>Item<th>Price<th>Bids<th>Time left\n");
    for (Item item : items) {
      html.append("<tr><td><a href=\"/item/").append(item.id()).append("\">");
      html.append(escape(item.title())).append("</a>\n<td>");
      money(html, item.priceCents()).append("<td>").append(item.bids()).append("<td>");
      time(html, item.timeLeft(now)).append('\n');
    }
    html.append("</table>\n");
    if (items.size() == SearchQuery.PAGE_ITEMS) {
      link(html, url(search, search.order(), search.filters(), search.page() + 1), "Next page");
    }
    return html.toString();
  }

  static String item(Item item, String seller, List<Bid> bids, Instant now) {
    StringBuilder html = start(item.title());
    html.append("<p>").append(escape(item.description()));
    html.append("\n<p>Sold by ").append(escape(seller)).append(" in ");
    link(html, "/category/" + item.category(), "category " + item.category());
    link(html, "/region/" + item.region(), "region " + item.region());
    money(html.append("<p>Price: "), item.priceCents()).append(". Bids: " + item.bids());
    time(html.append(". Time left: "), item.timeLeft(now)).append(".\n<ol>\n");
    for (Bid bid : bids) {
      money(html.append("<li>"), bid.cents()).append(" by user " + bid.bidder() + "\n");
    }
    html.append("</ol>\n");
    String form =
        """
        <form method="post" action="/item/%d/bids">
        <label>User number <input name="bidder" value="1"></label>
        <label>Bid in cents <input name="cents" value="%d"></label>
        <button>Bid</button>
        </form>
        """
            .formatted(item.id(), item.priceCents() + 1);
    return html.append(form).toString();
  }

  static String message(String text) {
    return start(text).toString();
  }

  private static StringBuilder start(String title) {
    return new StringBuilder(8192)
        .append("<!doctype html>\n<html lang=\"en\">\n<title>")
        .append(escape(title))
        .append("</title>\n<a href=\"/\">Home</a>\n<h1>")
        .append(escape(title))
        .append("</h1>\n");
  }

  private static String url(SearchQuery like, Order order, Map<Filter, String> filters, int page) {
    return new SearchQuery(like.axis(), like.number(), order, filters, page).url();
  }

  private static void link(StringBuilder html, String url, String text) {
    html.append("<a href=\"").append(escape(url)).append("\">");
    html.append(escape(text)).append("</a>\n");
  }

  private static StringBuilder money(StringBuilder html, long cents) {
    html.append('$').append(cents / 100);
    return html.append(cents % 100 < 10 ? ".0" : ".").append(cents % 100);
  }

  private static StringBuilder time(StringBuilder html, Duration left) {
    html.append(left.toDays()).append("d ").append(left.toHoursPart()).append("h ");
    return html.append(left.toMinutesPart()).append('m');
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace("\"", "&quot;");
  }
}
