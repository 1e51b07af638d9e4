package dev.shoal.bench.auction.members;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.auction.catalog.AuctionDatabase;
import dev.shoal.auction.catalog.Catalog;
import dev.shoal.auction.catalog.Item;
import dev.shoal.auction.site.SiteServer;
import dev.shoal.hibernate.ShoalRegionFactory;
import dev.shoal.hibernate.ShoalSessions;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetSocketAddress;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.hibernate.cfg.AvailableSettings;
import org.hibernate.resource.jdbc.spi.StatementInspector;

/**
 * Runs the site's replicas, called members. Each has its own port, Hibernate and connection to the
 * cache. They share a JVM so that a small machine compiles their code once. For each line of input
 * this prints how many SQL statements they have sent, and it exits when its input ends.
 */
public final class SiteReplicas {
  /** The line that follows a pause. It is answered once the members are fit for traffic again. */
  public static final String RESUMED = "resumed";

  private static final LongAdder STATEMENTS = new LongAdder();

  /** The cache that the members use. */
  public enum Kind {
    NONE,
    MEMCACHED,
    VALKEY,
    HAZELCAST,
    SHOAL
  }

  /** The ports of a member's site and of the cache server that it calls or embeds. */
  public record Ports(int http, int cache) {
    public String asArgument() {
      return http + "," + cache;
    }

    static Ports parse(String argument) {
      int[] ports = Stream.of(argument.split(",")).mapToInt(Integer::parseInt).toArray();
      return new Ports(ports[0], ports[1]);
    }
  }

  private SiteReplicas() {}

  /** Takes the kind, the database's URL, the two numbers of a {@link CacheRoom}, and the ports. */
  public static void main(String[] arguments)
      throws IOException, InterruptedException, SQLException {
    Kind kind = Kind.valueOf(arguments[0]);
    AuctionDatabase database = AuctionDatabase.open(arguments[1]);
    CacheRoom room = new CacheRoom(Integer.parseInt(arguments[2]), Integer.parseInt(arguments[3]));
    List<Ports> all = Stream.of(arguments).skip(4).map(Ports::parse).toList();
    for (Ports own : all) {
      Catalog catalog =
          switch (kind) {
            case NONE -> uncached(database);
            case MEMCACHED -> aside(database, new MemcachedStore(all));
            case VALKEY -> aside(database, new ValkeyStore(own.cache(), room));
            case HAZELCAST -> onHazelcast(database, new EmbeddedHazelcast(own, all, room));
            case SHOAL -> onShoal(database, own);
          };
      SiteServer.start(new InetSocketAddress("127.0.0.1", own.http()), catalog);
    }
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      if (kind == Kind.HAZELCAST && line.equals(RESUMED)) {
        HazelcastClocks.awaitAgreement();
      }
      System.out.println(STATEMENTS.sum());
    }
    System.exit(0);
  }

  private static Catalog uncached(AuctionDatabase database) {
    return new Catalog(
        database,
        counted(Map.of(AvailableSettings.USE_SECOND_LEVEL_CACHE, false)),
        (session, ids) -> session.findMultiple(Item.class, ids));
  }

  private static Catalog aside(AuctionDatabase database, CacheAsideStore store) {
    CacheAsideRegionFactory regions = new CacheAsideRegionFactory(store);
    return new Catalog(
        database, counted(Map.of(AvailableSettings.CACHE_REGION_FACTORY, regions)), regions::find);
  }

  private static Catalog onHazelcast(AuctionDatabase database, EmbeddedHazelcast member) {
    return new Catalog(database, counted(member.hibernateSettings()), member::find);
  }

  private static Catalog onShoal(AuctionDatabase database, Ports own) {
    return new Catalog(
        database,
        counted(
            Map.of(
                AvailableSettings.CACHE_REGION_FACTORY,
                "shoal",
                ShoalRegionFactory.ADDRESS,
                "127.0.0.1:" + own.cache())),
        (session, ids) -> ShoalSessions.findMultiple(session, Item.class, ids));
  }

  private static Map<String, Object> counted(Map<String, Object> settings) {
    StatementInspector counter =
        sql -> {
          STATEMENTS.increment();
          return sql;
        };
    Map<String, Object> all = new HashMap<>(settings);
    all.put(AvailableSettings.STATEMENT_INSPECTOR, counter);
    return all;
  }
}
