package dev.shoal.auction.catalog;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool.PoolInitializationException;
import dev.shoal.auction.catalog.Search.Filter;
import dev.shoal.auction.catalog.SearchIndex.Listing;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The site's database. The same SQL runs on H2 and on PostgreSQL. */
public final class Catalog implements AutoCloseable {
  public static final int ITEMS = 32_667;
  public static final int USERS = 5_000;

  private static final int BIDS_SHOWN = 20;
  private static final int CONNECTIONS = 8;
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final String SELECT_ITEMS =
      "SELECT id, title, description, seller, category, region, closes, price, bids FROM items";

  /** Commits the transaction in which a bid has changed an item. */
  public interface BidCommit {
    void commit(Item changed, Connection transaction) throws SQLException;
  }

  private interface RowReader<T> {
    T read(ResultSet row) throws SQLException;
  }

  private final HikariDataSource pool;
  private final SearchIndex index;

  private Catalog(HikariDataSource pool, SearchIndex index) {
    this.pool = pool;
    this.index = index;
  }

  /** The URL of a new database in this process's memory. */
  public static String embeddedUrl() {
    return "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1;DB_CLOSE_ON_EXIT=FALSE";
  }

  /** Connects, and seeds the database if it is empty. */
  public static Catalog open(String jdbcUrl) throws SQLException {
    // Unlike the pool's, this failure does not quote the URL, which may hold a password.
    DriverManager.getDriver(jdbcUrl);
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(jdbcUrl);
    config.setMaximumPoolSize(CONNECTIONS);
    config.setConnectionTimeout(TIMEOUT.toMillis());
    HikariDataSource pool;
    try {
      pool = new HikariDataSource(config);
    } catch (PoolInitializationException failure) {
      throw failure.getCause() instanceof SQLException cause ? cause : new SQLException(failure);
    }
    try (Connection connection = pool.getConnection()) {
      connection.setAutoCommit(false);
      Seed.ensure(connection);
      connection.commit();
      return new Catalog(pool, new SearchIndex(listings(connection)));
    } catch (SQLException failure) {
      pool.close();
      throw failure;
    }
  }

  /** The ids of the items on a page of results. */
  public List<Long> search(Search search, Instant now) {
    return index.find(search, now);
  }

  public Map<Long, Item> items(List<Long> ids) throws SQLException {
    List<Long[]> asOneArray = List.<Long[]>of(ids.toArray(Long[]::new));
    Map<Long, Item> items = new HashMap<>();
    for (Item item : query(SELECT_ITEMS + " WHERE id = ANY(?)", asOneArray, Catalog::item)) {
      items.put(item.id(), item);
    }
    return items;
  }

  public @Nullable String nickname(long user) throws SQLException {
    List<String> found =
        query("SELECT nickname FROM users WHERE id = ?", List.of(user), row -> row.getString(1));
    return found.isEmpty() ? null : found.getFirst();
  }

  /** An item's highest bids, highest first. */
  public List<Bid> bids(long item) throws SQLException {
    return query(
        "SELECT bidder, amount FROM bids WHERE item = ? ORDER BY amount DESC LIMIT " + BIDS_SHOWN,
        List.of(item),
        row -> new Bid(row.getLong(1), row.getLong(2)));
  }

  /** Returns false if the bid is not above the price. Rolls back if {@code commit} throws. */
  public boolean bid(long item, Bid bid, BidCommit commit) throws SQLException {
    // The pool rolls back whatever a returned connection has not committed.
    try (Connection transaction = pool.getConnection()) {
      transaction.setAutoCommit(false);
      String raise = "UPDATE items SET price = ?, bids = bids + 1 WHERE id = ? AND price < ?";
      if (update(transaction, raise, List.of(bid.cents(), item, bid.cents())) == 0) {
        return false;
      }
      update(
          transaction, "INSERT INTO bids VALUES (?,?,?)", List.of(item, bid.cents(), bid.bidder()));
      List<Item> changed =
          query(transaction, SELECT_ITEMS + " WHERE id = ?", List.of(item), Catalog::item);
      commit.commit(changed.getFirst(), transaction);
      return true;
    }
  }

  @Override
  public void close() {
    pool.close();
  }

  private <T> List<T> query(String sql, List<?> values, RowReader<T> reader) throws SQLException {
    try (Connection connection = pool.getConnection()) {
      return query(connection, sql, values, reader);
    }
  }

  private static <T> List<T> query(
      Connection connection, String sql, List<?> values, RowReader<T> reader) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql);
        ResultSet rows = bind(statement, values).executeQuery()) {
      List<T> results = new ArrayList<>();
      while (rows.next()) {
        results.add(reader.read(rows));
      }
      return results;
    }
  }

  private static int update(Connection connection, String sql, List<?> values) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      return bind(statement, values).executeUpdate();
    }
  }

  private static PreparedStatement bind(PreparedStatement statement, List<?> values)
      throws SQLException {
    statement.setQueryTimeout((int) TIMEOUT.toSeconds());
    for (int i = 0; i < values.size(); i++) {
      statement.setObject(i + 1, values.get(i));
    }
    return statement;
  }

  private static List<Listing> listings(Connection connection) throws SQLException {
    Map<Map<Filter, String>, Map<Filter, String>> shared = new HashMap<>();
    return query(
        connection,
        "SELECT id, category, region, score, closes, condition, format, shipping FROM items ORDER BY id",
        List.of(),
        row -> {
          Map<Filter, String> choices =
              Map.of(
                  Filter.CONDITION,
                  row.getString(6),
                  Filter.FORMAT,
                  row.getString(7),
                  Filter.SHIPPING,
                  row.getString(8));
          return new Listing(
              row.getLong(1),
              row.getInt(2),
              row.getInt(3),
              row.getInt(4),
              row.getInt(5),
              shared.computeIfAbsent(choices, first -> first));
        });
  }

  private static Item item(ResultSet row) throws SQLException {
    return new Item(
        row.getLong(1),
        row.getString(2),
        row.getString(3),
        row.getLong(4),
        row.getInt(5),
        row.getInt(6),
        row.getInt(7),
        row.getLong(8),
        row.getInt(9));
  }
}
