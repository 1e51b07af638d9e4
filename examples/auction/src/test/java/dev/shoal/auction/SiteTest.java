package dev.shoal.auction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shoal.auction.catalog.AuctionDatabase;
import dev.shoal.auction.catalog.Bid;
import dev.shoal.auction.catalog.Catalog;
import dev.shoal.auction.site.SiteServer;
import dev.shoal.client.Cache;
import dev.shoal.client.Codec;
import dev.shoal.client.Shoal;
import dev.shoal.node.server.LoopbackFleet;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two replicas of the site on one PostgreSQL, each with the packaged client and a real node. */
class SiteTest {
  private static final Duration AWAIT_TIMEOUT = Duration.ofMinutes(1);
  private static final InetSocketAddress ANY_PORT = new InetSocketAddress("127.0.0.1", 0);
  private static final Pattern PRICE = Pattern.compile("Price: \\$([0-9]+)\\.([0-9]{2})");
  private static final Deque<AutoCloseable> started = new ArrayDeque<>();
  private static final List<SiteServer> sites = new ArrayList<>();
  private static final List<Shoal> clients = new ArrayList<>();

  private static EmbeddedPostgres postgres;
  private static AuctionDatabase database;
  private static Catalog catalog;
  private static HttpClient http;

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    postgres = own(EmbeddedPostgres.builder().setPGStartupWait(AWAIT_TIMEOUT).start());
    LoopbackFleet fleet = own(new LoopbackFleet(2, directory));
    List<AuctionDatabase> seededTogether =
        inParallel(2, () -> AuctionDatabase.open(postgres.getJdbcUrl("postgres", "postgres")));
    for (int i = 0; i < 2; i++) {
      String node = "127.0.0.1:" + fleet.node(i).grpcPort();
      clients.add(own(Shoal.builder().address(node).readTimeout(AWAIT_TIMEOUT).connect()));
      database = own(seededTogether.get(i));
      catalog = own(Catalog.cachedIn(clients.get(i), database));
      sites.add(own(SiteServer.start(ANY_PORT, catalog)));
    }
    http = own(HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build());
  }

  @AfterAll
  static void stop() throws Exception {
    while (!started.isEmpty()) {
      started.pop().close();
    }
  }

  @Test
  void theEmbeddedDatabaseHoldsTheSameItemsAndTakesBids() throws Exception {
    Map<String, ?> noCache = Map.of("hibernate.cache.use_second_level_cache", false);
    try (AuctionDatabase inMemory = AuctionDatabase.open(AuctionDatabase.embeddedUrl());
        Catalog embedded = new Catalog(inMemory, noCache, (session, ids) -> List.of())) {
      assertThat(embedded.details(Catalog.ITEMS).orElseThrow().item().title())
          .isEqualTo(catalog.details(Catalog.ITEMS).orElseThrow().item().title());
      assertThat(embedded.details(Catalog.ITEMS + 1)).isEmpty();

      for (int cents = 50_001; cents <= 50_021; cents++) {
        embedded.bid(100, new Bid(1, cents));
      }
      assertThat(embedded.details(100).orElseThrow().bids())
          .hasSize(20)
          .startsWith(new Bid(1, 50_021))
          .endsWith(new Bid(1, 50_002));
    }
  }

  @Test
  void aPageOfResultsListsFiftyItems() throws Exception {
    String page = get(sites.get(0), "/region/62?order=ending&shipping=free&page=2").body();

    assertThat(page.split("href=\"/item/", -1)).hasSize(51);
  }

  @Test
  void anItemComesFromTheCacheUntilThatIsCleared() throws Exception {
    String before = get(sites.get(0), "/item/2").body();
    try (Connection connection = postgres.getPostgresDatabase().getConnection();
        Statement sql = connection.createStatement()) {
      sql.execute("UPDATE items SET title = '<b>Renamed' WHERE id = 2");
    }
    assertThat(before).contains("lot 2<");
    assertThat(get(sites.get(1), "/item/2").body()).contains("lot 2<");

    clients.get(0).cache("table/items", Codec.longs(), Codec.bytes()).clear();

    assertThat(get(sites.get(1), "/item/2").body()).contains("<h1>&lt;b>Renamed");
  }

  @Test
  void noReplicaShowsAPriceBelowABidThatWasAccepted() throws Exception {
    AtomicLong offers = new AtomicLong(100_000);
    AtomicLong accepted = new AtomicLong();

    inParallel(
        4,
        () -> {
          for (int i = 0; i < 30; i++) {
            long cents = offers.incrementAndGet();
            int status = bid(sites.get(i % 2), 3, cents);
            assertThat(status).isIn(303, 409);
            long floor = accepted.accumulateAndGet(status == 303 ? cents : 0, Math::max);
            assertThat(price(sites.get((i + 1) % 2), 3)).isGreaterThanOrEqualTo(floor);
          }
          return true;
        });

    assertThat(price(sites.get(0), 3)).isEqualTo(offers.get());
    assertThat(get(sites.get(1), "/item/3").body()).contains("<ol>\n<li>$1001.20 by user 1");
  }

  @Test
  void withoutTheCachePagesAreServedAndBidsAreRolledBack() throws Exception {
    Shoal closed = Shoal.builder().address("127.0.0.1:" + sites.get(0).port()).connect();
    closed.close();
    try (Catalog cutOff = Catalog.cachedIn(closed, database);
        SiteServer alone = SiteServer.start(ANY_PORT, cutOff)) {
      long before = price(alone, 4);

      assertThat(bid(alone, 4, before + 1)).isEqualTo(503);
      assertThat(price(alone, 4)).isEqualTo(before);
    }
  }

  @Test
  void countersAndConditionalWritesAreSharedByReplicas() {
    Cache<String, Long> here = clients.get(0).cache("count", Codec.strings(), Codec.longs());
    Cache<String, Long> there = clients.get(1).cache("count", Codec.strings(), Codec.longs());

    assertThat(here.increment("views", 1)).isEmpty();
    assertThat(here.compareAndSet("views", null, 5L)).isTrue();
    assertThat(there.compareAndSet("views", null, 0L)).isFalse();
    assertThat(there.increment("views", 2)).hasValue(7);
    assertThat(here.compareAndSet("views", 5L, 9L)).isFalse();
    assertThat(here.compareAndSet("views", 7L, null)).isTrue();
    assertThat(there.getIfPresent("views")).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "/category/21, 404, from 1 to 20",
    "/item/99999, 404, no item 99999",
    "/category/1?order=cheapest, 400, 'one of best, newest, ending'",
    "/category/1?page=0, 400, page must be",
    "/item/1/bids, 405, takes POST"
  })
  void aBadRequestIsExplained(String path, int status, String words) throws Exception {
    HttpResponse<String> response = get(sites.get(0), path);

    assertThat(response.statusCode()).isEqualTo(status);
    assertThat(response.body()).contains(words);
  }

  @Test
  void biddingVisitorsPlaceBidsAndNoRequestFails() {
    await()
        .atMost(AWAIT_TIMEOUT)
        .untilAsserted(() -> {
          assertThat(traffic(sites.get(0), 0)).contains("\"failed\":0,");
          try (Connection connection = postgres.getPostgresDatabase().getConnection();
              Statement sql = connection.createStatement()) {
            assertThat(sql.executeQuery("SELECT 1 FROM bids WHERE item > 4").next()).isTrue();
          }
        });
  }

  @Test
  void trafficFailsWhenARequestDoes() throws Exception {
    AuctionDatabase broken = AuctionDatabase.open(postgres.getJdbcUrl("postgres", "postgres"));
    try (Catalog unbacked = Catalog.cachedIn(clients.get(0), broken);
        SiteServer site = SiteServer.start(ANY_PORT, unbacked)) {
      broken.close();
      assertThat(traffic(site, 1, "--mix", "regions", "--rate", "5")).contains("status 503");
    }
  }

  private static String traffic(SiteServer site, int exitCode, String... flags) {
    StringWriter output = new StringWriter();
    List<String> words = new ArrayList<>(List.of("traffic", "--json", "--seconds", "2"));
    words.addAll(List.of("--url", url(site, "").toString()));
    words.addAll(flags.length == 0 ? List.of("--mix", "bidding") : List.of(flags));
    int exited =
        AuctionCommand.commandLine()
            .setOut(new PrintWriter(output, true))
            .setErr(new PrintWriter(output, true))
            .execute(words.toArray(String[]::new));
    if (exited != exitCode) {
      throw new IllegalStateException("traffic exited with " + exited + ": " + output);
    }
    return output.toString();
  }

  private static long price(SiteServer site, long item) throws Exception {
    var price = PRICE.matcher(get(site, "/item/" + item).body()).results().findAny().orElseThrow();
    return Long.parseLong(price.group(1) + price.group(2));
  }

  private static int bid(SiteServer site, long item, long cents) throws Exception {
    HttpRequest.Builder post =
        HttpRequest.newBuilder(url(site, "/item/" + item + "/bids"))
            .POST(BodyPublishers.ofString("bidder=1&cents=" + cents));
    return http.send(post.build(), BodyHandlers.discarding()).statusCode();
  }

  private static HttpResponse<String> get(SiteServer site, String path) throws Exception {
    return http.send(HttpRequest.newBuilder(url(site, path)).build(), BodyHandlers.ofString());
  }

  private static URI url(SiteServer site, String path) {
    return URI.create("http://127.0.0.1:" + site.port() + path);
  }

  private static <T> List<T> inParallel(int copies, Callable<T> task) throws Exception {
    List<T> results = new ArrayList<>();
    try (ExecutorService threads = Executors.newCachedThreadPool()) {
      for (Future<T> result : threads.invokeAll(Collections.nCopies(copies, task))) {
        results.add(result.get());
      }
    }
    return results;
  }

  private static <T extends AutoCloseable> T own(T resource) {
    started.push(resource);
    return resource;
  }
}
