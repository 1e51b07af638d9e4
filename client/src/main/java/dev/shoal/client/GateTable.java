package dev.shoal.client;

import dev.shoal.gate.GateRow;
import dev.shoal.gate.GateStatement;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/** The SQL of the gate. It is the same for PostgreSQL and MariaDB. */
final class GateTable {
  static final String CREATE =
      "CREATE TABLE IF NOT EXISTS shoal_gate (name VARCHAR(100) PRIMARY KEY,"
          + " closed BOOLEAN NOT NULL DEFAULT FALSE, dirty BOOLEAN NOT NULL DEFAULT FALSE,"
          + " epoch BIGINT NOT NULL DEFAULT 0, revision BIGINT NOT NULL DEFAULT 0)";

  // MariaDB assigns from left to right, so the epoch must be set before the flag that it reads.
  private static final String CLOSE =
      "epoch = CASE WHEN closed THEN epoch ELSE epoch + 1 END, closed = TRUE, ";

  record Outcome(boolean changed, GateRow row) {}

  private final String name;
  private boolean mustCreate;

  GateTable(String name, boolean create) {
    this.name = name;
    mustCreate = create;
  }

  /** Runs the statement on a connection with auto-commit, and then reads the row. */
  Outcome execute(Connection connection, GateStatement statement) throws SQLException {
    if (mustCreate) {
      try (Statement create = connection.createStatement()) {
        create.execute(CREATE);
      }
      mustCreate = false;
    }
    boolean changed =
        switch (statement.kind()) {
          case READ -> false;
          case CLOSE -> update(connection, CLOSE, null);
          case CLOSE_AS_DIRTY -> update(connection, CLOSE + "dirty = TRUE, ", null);
          case CLAIM -> update(connection, "", statement.revision());
          case OPEN -> update(connection, "closed = FALSE, dirty = FALSE, ", statement.revision());
        };
    GateRow row = read(connection);
    if (row == null) {
      insert(connection);
      row = read(connection);
    }
    if (row == null) {
      throw new SQLException("the row that was inserted into shoal_gate cannot be read");
    }
    return new Outcome(changed, row);
  }

  private boolean update(Connection connection, String assignments, @Nullable Long revision)
      throws SQLException {
    String sql =
        "UPDATE shoal_gate SET "
            + assignments
            + "revision = revision + 1 WHERE name = ?"
            + (revision == null ? "" : " AND revision = ?");
    try (PreparedStatement update = connection.prepareStatement(sql)) {
      update.setString(1, name);
      if (revision != null) {
        update.setLong(2, revision);
      }
      return update.executeUpdate() == 1;
    }
  }

  private @Nullable GateRow read(Connection connection) throws SQLException {
    try (PreparedStatement select =
        connection.prepareStatement(
            "SELECT closed, dirty, epoch, revision FROM shoal_gate WHERE name = ?")) {
      select.setString(1, name);
      try (ResultSet found = select.executeQuery()) {
        return found.next()
            ? new GateRow(
                found.getBoolean(1), found.getBoolean(2), found.getLong(3), found.getLong(4))
            : null;
      }
    }
  }

  private void insert(Connection connection) throws SQLException {
    try (PreparedStatement insert =
        connection.prepareStatement("INSERT INTO shoal_gate (name) VALUES (?)")) {
      insert.setString(1, name);
      insert.executeUpdate();
    } catch (SQLException failure) {
      // The states of class 23 are broken constraints: another client has just inserted the row.
      if (!String.valueOf(failure.getSQLState()).startsWith("23")) {
        throw failure;
      }
    }
  }
}
