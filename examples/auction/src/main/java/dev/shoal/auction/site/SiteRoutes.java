package dev.shoal.auction.site;

import static java.lang.System.Logger.Level.WARNING;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import dev.shoal.auction.catalog.Bid;
import dev.shoal.auction.catalog.Catalog;
import dev.shoal.auction.catalog.SearchQuery;
import dev.shoal.auction.catalog.SearchQuery.Axis;
import dev.shoal.client.Scope;
import jakarta.persistence.PersistenceException;
import java.io.IOException;
import java.time.Instant;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Answers each URL of the site. */
record SiteRoutes(Catalog catalog) implements HttpHandler {
  private static final System.Logger LOG = System.getLogger(SiteRoutes.class.getName());
  private static final Pattern PATH =
      Pattern.compile("/(category|region|item)/([0-9]{1,9})(/bids)?");
  private static final int FORM_BYTES = 1024;
  private static final long MAX_BID_CENTS = 1_000_000_000_000L;

  @Override
  public void handle(HttpExchange exchange) throws IOException {
    try (Scope _ = Scope.request(exchange.getRequestHeaders().getFirst(Scope.REQUEST_HEADER))) {
      route(exchange);
    } catch (RequestFailure refusal) {
      send(exchange, refusal.status(), HtmlPages.message(String.valueOf(refusal.getMessage())));
    } catch (PersistenceException failure) {
      LOG.log(WARNING, exchange.getRequestURI().getRawPath() + " failed: " + failure.getMessage());
      send(exchange, 503, HtmlPages.message("That did not work. Please try again."));
    }
  }

  static void send(HttpExchange exchange, int status, String html) throws IOException {
    try (exchange) {
      byte[] body = html.getBytes(UTF_8);
      boolean head = exchange.getRequestMethod().equals("HEAD");
      exchange.getResponseHeaders().set("Content-Type", "text/html; charset=utf-8");
      exchange.sendResponseHeaders(status, head ? -1 : body.length);
      if (!head) {
        exchange.getResponseBody().write(body);
      }
    }
  }

  private void route(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getRawPath();
    Matcher parts = PATH.matcher(path);
    if (!parts.matches()) {
      requireMethod(exchange, "GET");
      if (!path.equals("/")) {
        throw new RequestFailure(404, "There is no such page.");
      }
      send(exchange, 200, HtmlPages.home());
      return;
    }
    long number = Long.parseLong(parts.group(2));
    switch (parts.group(1) + Objects.requireNonNullElse(parts.group(3), "")) {
      case "category" -> showResults(exchange, Axis.CATEGORY, number);
      case "region" -> showResults(exchange, Axis.REGION, number);
      case "item" -> showItem(exchange, number);
      case "item/bids" -> takeBid(exchange, number);
      default -> throw new RequestFailure(404, "There is no such page.");
    }
  }

  private void showResults(HttpExchange exchange, Axis axis, long number) throws IOException {
    requireMethod(exchange, "GET");
    SearchQuery search =
        FormFields.parse(exchange.getRequestURI().getRawQuery()).search(axis, number);
    Instant now = Instant.now();
    send(exchange, 200, HtmlPages.results(search, catalog.search(search, now), now));
  }

  private void showItem(HttpExchange exchange, long id) throws IOException {
    requireMethod(exchange, "GET");
    Catalog.Details found = existing(id);
    send(exchange, 200, HtmlPages.item(found.item(), found.seller(), found.bids(), Instant.now()));
  }

  private void takeBid(HttpExchange exchange, long id) throws IOException {
    requireMethod(exchange, "POST");
    byte[] body = exchange.getRequestBody().readNBytes(FORM_BYTES + 1);
    if (body.length > FORM_BYTES) {
      throw new RequestFailure(413, "A bid's form is at most " + FORM_BYTES + " bytes.");
    }
    FormFields form = FormFields.parse(new String(body, UTF_8));
    Bid bid = new Bid(form.number("bidder", Catalog.USERS), form.number("cents", MAX_BID_CENTS));
    if (!catalog.bid(id, bid)) {
      throw new RequestFailure(
          409, "Bid more than " + existing(id).item().priceCents() + " cents.");
    }
    exchange.getResponseHeaders().set("Location", "/item/" + id);
    send(exchange, 303, HtmlPages.message("Yours is the highest bid."));
  }

  private Catalog.Details existing(long id) {
    return catalog
        .details(id)
        .orElseThrow(() -> new RequestFailure(404, "There is no item " + id + "."));
  }

  private static void requireMethod(HttpExchange exchange, String method) {
    String used = exchange.getRequestMethod();
    if (!method.equals(used.equals("HEAD") ? "GET" : used)) {
      exchange.getResponseHeaders().set("Allow", method);
      throw new RequestFailure(405, "This page takes " + method + ".");
    }
  }
}
