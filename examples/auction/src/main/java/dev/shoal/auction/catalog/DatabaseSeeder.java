package dev.shoal.auction.catalog;

import dev.shoal.auction.catalog.SearchQuery.Axis;
import dev.shoal.auction.catalog.SearchQuery.Filter;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Random;

/** Makes the tables and their first rows, the same in every database. */
final class DatabaseSeeder {
  private static final int BATCH_ROWS = 1000;
  private static final long ADVISORY_LOCK = 0x61756374696f6eL;
  private static final List<String> KINDS =
      List.of("Antique", "Boxed", "Classic", "Compact", "Handmade", "Large", "Rare", "Vintage");
  private static final List<String> THINGS =
      List.of("atlas", "bicycle", "camera", "clock", "desk", "guitar", "lamp", "radio", "teapot");
  private static final List<String> TABLES =
      List.of(
          "CREATE TABLE IF NOT EXISTS users (id BIGINT PRIMARY KEY, nickname VARCHAR NOT NULL)",
          """
          CREATE TABLE IF NOT EXISTS items (
            id BIGINT PRIMARY KEY, title VARCHAR NOT NULL, description VARCHAR NOT NULL,
            seller BIGINT NOT NULL, category INT NOT NULL, region INT NOT NULL,
            closes INT NOT NULL, price BIGINT NOT NULL, bids INT NOT NULL, score INT NOT NULL,
            condition VARCHAR NOT NULL, format VARCHAR NOT NULL, shipping VARCHAR NOT NULL)
          """,
          """
          CREATE TABLE IF NOT EXISTS bids (
            item BIGINT NOT NULL, amount BIGINT NOT NULL, bidder BIGINT NOT NULL,
            PRIMARY KEY (item, amount))
          """);

  private interface Row {
    void fill(PreparedStatement insert, int id) throws SQLException;
  }

  private final Random random = new Random(1);

  private DatabaseSeeder() {}

  /** Does nothing to a database that has been seeded. The caller commits. */
  static void ensure(Connection connection) throws SQLException {
    try (Statement sql = connection.createStatement()) {
      if (connection.getMetaData().getDatabaseProductName().equals("PostgreSQL")) {
        // Replicas start together, and only one of them may seed.
        sql.execute("SELECT pg_advisory_xact_lock(" + ADVISORY_LOCK + ")");
      }
      for (String table : TABLES) {
        sql.execute(table);
      }
      try (ResultSet any = sql.executeQuery("SELECT id FROM items LIMIT 1")) {
        if (any.next()) {
          return;
        }
      }
      insert(connection, "INSERT INTO users VALUES (?,?)", Catalog.USERS, DatabaseSeeder::user);
      insert(
          connection,
          "INSERT INTO items VALUES (?,?,?,?,?,?,?,?,0,?,?,?,?)",
          Catalog.ITEMS,
          new DatabaseSeeder()::item);
    }
  }

  private static void insert(Connection connection, String sql, int rows, Row row)
      throws SQLException {
    try (PreparedStatement insert = connection.prepareStatement(sql)) {
      for (int id = 1; id <= rows; id++) {
        insert.setLong(1, id);
        row.fill(insert, id);
        insert.addBatch();
        if (id % BATCH_ROWS == 0 || id == rows) {
          insert.executeBatch();
        }
      }
    }
  }

  private static void user(PreparedStatement insert, int id) throws SQLException {
    insert.setString(2, "user" + id);
  }

  private void item(PreparedStatement insert, int id) throws SQLException {
    String thing = anyOf(THINGS);
    insert.setString(2, anyOf(KINDS) + " " + thing + ", lot " + id);
    insert.setString(3, "This " + thing + " is sold as seen, and ships within three days.");
    insert.setLong(4, 1 + random.nextInt(Catalog.USERS));
    insert.setInt(5, 1 + random.nextInt(Axis.CATEGORY.count()));
    insert.setInt(6, 1 + random.nextInt(Axis.REGION.count()));
    insert.setInt(7, random.nextInt(Item.WEEK_SECONDS));
    insert.setLong(8, 100 + random.nextInt(20_000));
    insert.setInt(9, random.nextInt(1_000_000));
    insert.setString(10, anyOf(Filter.CONDITION.choices()));
    insert.setString(11, anyOf(Filter.FORMAT.choices()));
    insert.setString(12, anyOf(Filter.SHIPPING.choices()));
  }

  private String anyOf(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
