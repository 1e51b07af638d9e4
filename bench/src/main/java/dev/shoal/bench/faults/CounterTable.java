package dev.shoal.bench.faults;

import dev.shoal.client.Cache;
import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.Codec;
import dev.shoal.client.Safeguard;
import dev.shoal.client.Shoal;
import dev.shoal.client.WriteSession;
import java.net.URL;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/** One connection to a table of counters, each of which a write adds one to. */
final class CounterTable implements AutoCloseable {
  static final String URL = "jdbc:postgresql://127.0.0.1/postgres?user=shoal";
  static final int ROWS = 2000;

  private final Connection connection;

  /** {@code options} are further parameters of the URL, each with an ampersand before it. */
  CounterTable(String options) throws SQLException {
    connection = DriverManager.getConnection(URL + options);
  }

  /** Makes the counters anew, and drops the gate of any earlier run. */
  static void create() throws SQLException {
    try (CounterTable table = new CounterTable("")) {
      table.execute(
          """
          drop table if exists counters, shoal_gate;
          create table counters as select id::bigint, 0::bigint as count from generate_series(0, %d) id;
          alter table counters add primary key (id)\
          """
              .formatted(ROWS - 1));
    }
  }

  static List<Long> randomIds(int count) {
    return ThreadLocalRandom.current().longs(0, ROWS).distinct().limit(count).boxed().toList();
  }

  static Safeguard gate() {
    return Safeguard.database(() -> DriverManager.getConnection(URL)).creatingTable();
  }

  static Cache<Long, Long> cacheIn(Shoal shoal) {
    return shoal.cache("counter", Codec.longs(), Codec.longs());
  }

  Map<Long, Long> load(List<Long> ids) throws SQLException {
    return query("select id, count from counters where id = any(?)", ids);
  }

  /** Begins a transaction that adds one to each counter, and returns their new counts. */
  Map<Long, Long> beginIncrement(List<Long> ids) throws SQLException {
    connection.setAutoCommit(false);
    return query(
        "update counters set count = count + 1 where id in"
            + " (select id from counters where id = any(?) order by id for update) returning id, count",
        ids);
  }

  /** Commits the transaction in a write session on the counters, or else rolls it back. */
  void commit(Shoal shoal, Collection<Long> ids) throws SQLException {
    WriteSession session = shoal.write();
    ids.forEach(id -> session.invalidate(cacheIn(shoal), id));
    try {
      session.commit(connection);
    } catch (CacheUnavailableException failure) {
      connection.rollback();
      throw failure;
    }
    connection.setAutoCommit(true);
  }

  void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }

  private Map<Long, Long> query(String sql, List<Long> ids) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      statement.setArray(1, connection.createArrayOf("bigint", ids.toArray()));
      Map<Long, Long> counts = new HashMap<>();
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          counts.put(rows.getLong(1), rows.getLong(2));
        }
      }
      return counts;
    }
  }
}
