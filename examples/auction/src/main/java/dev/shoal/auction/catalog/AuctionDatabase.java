package dev.shoal.auction.catalog;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool.PoolInitializationException;
import dev.shoal.auction.catalog.SearchIndex.Listing;
import dev.shoal.auction.catalog.SearchQuery.Filter;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import javax.sql.DataSource;

/** The site's database, H2 or PostgreSQL, and the search index that is made from it. */
public final class AuctionDatabase implements AutoCloseable {
  private static final int CONNECTIONS = 8;
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  private final HikariDataSource pool;
  private final SearchIndex index;

  private AuctionDatabase(HikariDataSource pool, SearchIndex index) {
    this.pool = pool;
    this.index = index;
  }

  /** The URL of a new database in this process's memory. */
  public static String embeddedUrl() {
    return "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1;DB_CLOSE_ON_EXIT=FALSE";
  }

  /** Connects, and seeds the database if it is empty. */
  public static AuctionDatabase open(String jdbcUrl) throws SQLException {
    HikariDataSource pool = connect(jdbcUrl);
    try (Connection connection = pool.getConnection()) {
      connection.setAutoCommit(false);
      DatabaseSeeder.ensure(connection);
      connection.commit();
      return new AuctionDatabase(pool, new SearchIndex(listings(connection)));
    } catch (SQLException failure) {
      pool.close();
      throw failure;
    }
  }

  DataSource pool() {
    return pool;
  }

  SearchIndex index() {
    return index;
  }

  @Override
  public void close() {
    pool.close();
  }

  private static HikariDataSource connect(String jdbcUrl) throws SQLException {
    // Check for a driver first. The pool's own error for a missing driver quotes the URL, which may
    // hold a password.
    DriverManager.getDriver(jdbcUrl);
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(jdbcUrl);
    config.setMaximumPoolSize(CONNECTIONS);
    config.setConnectionTimeout(TIMEOUT.toMillis());
    // H2 has a separate limit for locks, of only 2 s. A bid holds its row's lock while it waits for
    // the cache, which can take longer during a restart.
    config.setConnectionInitSql(
        jdbcUrl.startsWith("jdbc:h2:")
            ? "SET QUERY_TIMEOUT %1$d; SET LOCK_TIMEOUT %1$d".formatted(TIMEOUT.toMillis())
            : "SET statement_timeout = " + TIMEOUT.toMillis());
    try {
      return new HikariDataSource(config);
    } catch (PoolInitializationException failure) {
      throw failure.getCause() instanceof SQLException cause ? cause : new SQLException(failure);
    }
  }

  private static List<Listing> listings(Connection connection) throws SQLException {
    String query =
        "SELECT id, category, region, score, closes, condition, format, shipping FROM items ORDER BY id";
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery(query)) {
      List<Listing> listings = new ArrayList<>();
      while (row.next()) {
        Map<Filter, String> choices =
            Map.of(
                Filter.CONDITION, row.getString(6),
                Filter.FORMAT, row.getString(7),
                Filter.SHIPPING, row.getString(8));
        listings.add(
            new Listing(
                row.getLong(1),
                row.getInt(2),
                row.getInt(3),
                row.getInt(4),
                row.getInt(5),
                choices));
      }
      return listings;
    }
  }
}
