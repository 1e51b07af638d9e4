package dev.shoal.bench.auction;

import dev.shoal.auction.catalog.AuctionDatabase;
import dev.shoal.bench.testbed.CpuUsage;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * One PostgreSQL server behind a relay that adds 0.5 ms to each round trip. Each contender gets its
 * own copy of the same data. The relay runs in this process, so its CPU counts for no contender.
 */
final class DistantDatabase implements AutoCloseable {
  private static final Duration ADDED_ROUND_TRIP = Duration.ofNanos(500_000);
  private static final String USER = "postgres";
  private static final String TEMPLATE = "seeded";

  private final DelayingRelay relay = new DelayingRelay();
  private final EmbeddedPostgres postgres;
  private final Connection administration;
  private final ProcessHandle server;
  private final int relayPort;

  DistantDatabase() throws IOException, SQLException {
    long oneWayNanos = relay.calibrate(ADDED_ROUND_TRIP);
    System.out.printf(
        "A round trip through the relay takes %d microseconds, and %d with the delay.%n",
        relay.roundTripNanos(0) / 1000, relay.roundTripNanos(oneWayNanos) / 1000);
    relay.setOneWayNanos(oneWayNanos);
    postgres = EmbeddedPostgres.builder().setPGStartupWait(Duration.ofMinutes(1)).start();
    relayPort = relay.to(postgres.getPort());
    administration = postgres.getPostgresDatabase().getConnection();
    long backend = numbers("SELECT pg_backend_pid()").getFirst();
    server = ProcessHandle.of(backend).flatMap(ProcessHandle::parent).orElseThrow();
    execute(administration, "CREATE DATABASE " + TEMPLATE);
    AuctionDatabase.open(postgres.getJdbcUrl(USER, TEMPLATE)).close();
    try (Connection seeded = postgres.getDatabase(USER, TEMPLATE).getConnection()) {
      // Otherwise autovacuum would do this for each copy, in some other contender's turn.
      execute(seeded, "VACUUM ANALYZE");
    }
  }

  /** Makes the contender's database, and returns its JDBC URL through the relay. */
  String createFor(Contender contender) throws SQLException {
    String name = contender.identifier();
    execute(administration, "CREATE DATABASE \"%s\" TEMPLATE %s".formatted(name, TEMPLATE));
    return "jdbc:postgresql://127.0.0.1:%d/%s?user=%s".formatted(relayPort, name, USER);
  }

  /** The CPU time of all of the server's processes. */
  CpuUsage cpu() {
    return CpuUsage.of(server);
  }

  /**
   * Limits the backends that serve the contender to a share of a core, until the result is closed.
   */
  DatabaseCpuLimit limit(Contender contender, double cores) throws SQLException {
    String query =
        "SELECT pid FROM pg_stat_activity WHERE backend_type = 'client backend' AND datname = '%s'"
            .formatted(contender.identifier());
    return new DatabaseCpuLimit(cores, numbers(query), relay);
  }

  @Override
  public void close() throws IOException, SQLException {
    try (postgres) {
      administration.close();
    }
  }

  private List<Long> numbers(String query) throws SQLException {
    try (Statement statement = administration.createStatement();
        ResultSet rows = statement.executeQuery(query)) {
      List<Long> numbers = new ArrayList<>();
      while (rows.next()) {
        numbers.add(rows.getLong(1));
      }
      return numbers;
    }
  }

  private static void execute(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }
}
