package dev.shoal.client;

import java.sql.Connection;
import java.sql.SQLException;

/** Lends connections to the application's database, as {@code dataSource::getConnection} does. */
@FunctionalInterface
public interface DatabaseConnections {
  Connection open() throws SQLException;

  default void close(Connection connection) throws SQLException {
    connection.close();
  }
}
