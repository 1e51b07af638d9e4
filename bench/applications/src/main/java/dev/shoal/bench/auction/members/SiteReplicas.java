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
  private static final LongAdder STATEMENTS = new LongAdder();

  /** The cache that the members use. */
  public enum Kind {
    NONE,
    MEMCACHED,
    HAZELCAST,
    SHOAL
  }

  /**
   * A member's ports.
   *
   * @param near the port of the member's own part of the cache
   * @param far the port at which other members reach that part, through the delaying relay
   */
  public record Ports(int http, int near, int far) {
    public String asArgument() {
      return http + "," + near + "," + far;
    }

    static Ports parse(String argument) {
      int[] ports = Stream.of(argument.split(",")).mapToInt(Integer::parseInt).toArray();
      return new Ports(ports[0], ports[1], ports[2]);
    }
  }

  private SiteReplicas() {}

  /** Takes the kind, the database's URL, the objects that a member may hold, and the ports. */
  public static void main(String[] arguments) throws IOException, SQLException {
    Kind kind = Kind.valueOf(arguments[0]);
    AuctionDatabase database = AuctionDatabase.open(arguments[1]);
    int objects = Integer.parseInt(arguments[2]);
    List<Ports> all = Stream.of(arguments).skip(3).map(Ports::parse).toList();
    for (Ports own : all) {
      Catalog catalog =
          switch (kind) {
            case NONE -> uncached(database);
            case MEMCACHED -> aside(database, new MemcachedStore(own, all));
            case HAZELCAST -> aside(database, new HazelcastStore(own, all, objects));
            case SHOAL -> onShoal(database, own);
          };
      SiteServer.start(new InetSocketAddress("127.0.0.1", own.http()), catalog);
    }
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    while (input.readLine() != null) {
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

  private static Catalog onShoal(AuctionDatabase database, Ports own) {
    return new Catalog(
        database,
        counted(
            Map.of(
                AvailableSettings.CACHE_REGION_FACTORY,
                "shoal",
                ShoalRegionFactory.ADDRESS,
                "127.0.0.1:" + own.near())),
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
