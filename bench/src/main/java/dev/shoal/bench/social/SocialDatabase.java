package dev.shoal.bench.social;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collection;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** One connection to the social network's tables. A friendship is a row for each direction. */
final class SocialDatabase implements AutoCloseable {
  static final int MEMBERS = 1000;

  private static final String URL = "jdbc:postgresql://127.0.0.1/postgres?user=shoal";
  private static final String SCHEMA =
      """
      drop table if exists members, links;
      drop sequence if exists versions;
      create sequence versions start 2;
      create table members (id bigint primary key, profile bigint, friends bigint, pending bigint);
      create table links (member bigint, other bigint, confirmed boolean, primary key (member, other));
      insert into members select id, 1, 1, 1 from generate_series(0, %1$d - 1) id;
      insert into links select id, (id + step + %1$d) %% %1$d, true
        from generate_series(0, %1$d - 1) id, generate_series(-10, 10) step where step <> 0;
      analyze\
      """
          .formatted(MEMBERS);

  private final Connection connection;

  SocialDatabase() throws SQLException {
    connection = DriverManager.getConnection(URL);
    execute("set lock_timeout = '2s'");
  }

  void createTables() throws SQLException {
    execute(SCHEMA);
  }

  /**
   * Loads rows in a single statement, so that each version and its content come from the same
   * database snapshot.
   */
  Map<Long, VersionedRow> load(VersionedRow.Kind kind, Collection<Long> members)
      throws SQLException {
    String content =
        switch (kind) {
          case PROFILE ->
              "count(*) filter (where confirmed) || ',' || count(*) filter (where not confirmed)";
          case FRIENDS -> "string_agg(other::text, ',' order by other) filter (where confirmed)";
          case PENDING ->
              "string_agg(other::text, ',' order by other) filter (where not confirmed)";
        };
    String query =
        "select id, %s, coalesce((select %s from links where member = id), '') from members where id = any(?)"
            .formatted(column(kind), content);
    try (PreparedStatement statement = connection.prepareStatement(query)) {
      statement.setArray(1, connection.createArrayOf("bigint", members.toArray()));
      Map<Long, VersionedRow> rows = new HashMap<>();
      try (ResultSet result = statement.executeQuery()) {
        while (result.next()) {
          rows.put(result.getLong(1), new VersionedRow(result.getLong(2), result.getString(3)));
        }
      }
      return rows;
    }
  }

  /** Starts a transaction, and locks both members' rows. */
  void begin(long member, long other) throws SQLException {
    connection.setAutoCommit(false);
    execute(
        "select from members where id in (%d, %d) order by id for update".formatted(member, other));
  }

  /**
   * This and the next three actions return false, and change nothing, if the action is not valid.
   */
  boolean invite(long member, long inviter) throws SQLException {
    return member != inviter
        && update(
            "insert into links select %1$d, %2$d, false where not exists (select from links where (member, other) in ((%1$d, %2$d), (%2$d, %1$d)))"
                .formatted(member, inviter));
  }

  boolean accept(long member, long inviter) throws SQLException {
    return reject(member, inviter)
        && update(
            "insert into links values (%1$d, %2$d, true), (%2$d, %1$d, true)"
                .formatted(member, inviter));
  }

  boolean reject(long member, long inviter) throws SQLException {
    return update(
        "delete from links where member = %d and other = %d and not confirmed"
            .formatted(member, inviter));
  }

  boolean unfriend(long member, long friend) throws SQLException {
    return update(
        "delete from links where confirmed and (member, other) in ((%1$d, %2$d), (%2$d, %1$d))"
            .formatted(member, friend));
  }

  void stamp(VersionedRow.Key key) throws SQLException {
    execute(
        "update members set %s = nextval('versions') where id = %d"
            .formatted(column(key.kind()), key.member()));
  }

  void commit() throws SQLException {
    connection.commit();
  }

  /** Rolls back what has not been committed. */
  void end() throws SQLException {
    connection.rollback();
    connection.setAutoCommit(true);
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }

  private static String column(VersionedRow.Kind kind) {
    return kind.name().toLowerCase(Locale.ROOT);
  }

  private void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  private boolean update(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      return statement.executeUpdate(sql) > 0;
    }
  }
}
