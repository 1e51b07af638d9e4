package dev.shoal.hibernate.session;

import java.sql.Connection;
import java.sql.SQLException;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.resource.jdbc.internal.LogicalConnectionProvidedImpl;
import org.hibernate.resource.jdbc.spi.LogicalConnectionImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Tells from a session's JDBC connection whether the rows that it reads may be cached, and how old
 * they can be. It asks the connection itself, because a framework may set the isolation level
 * without telling Hibernate.
 */
final class ConnectionRules {
  private static final int UNKNOWN = -1;

  private final SharedSessionContractImplementor session;

  /**
   * Asking can cost a round trip, so this is found at most once in a transaction, and if needed.
   */
  private int isolation = UNKNOWN;

  private boolean autoCommit;

  ConnectionRules(SharedSessionContractImplementor session) {
    this.session = session;
  }

  void forget() {
    isolation = UNKNOWN;
    autoCommit = false;
  }

  /**
   * Returns why a row that has just been read must not be stored, or null if it may be.
   *
   * @param firstOnConnection whether the row's statement was the first since the session took its
   *     connection
   */
  RefusedRows.@Nullable Cause refusal(boolean inTransaction, boolean firstOnConnection) {
    boolean ownTransaction = inTransaction || (firstOnConnection && !isBorrowed());
    if (!ownTransaction && !isAutoCommit()) {
      return RefusedRows.Cause.OPEN_TRANSACTION;
    }
    // PostgreSQL never shows uncommitted rows, whatever level is asked for.
    if (!(session.getJdbcServices().getDialect() instanceof PostgreSQLDialect)
        && isolation() == Connection.TRANSACTION_READ_UNCOMMITTED) {
      return RefusedRows.Cause.DIRTY_READS;
    }
    return isBorrowed() && !hasSnapshotPerStatement(inTransaction)
        ? RefusedRows.Cause.UNKNOWN_SNAPSHOT
        : null;
  }

  /** Whether each statement sees all that was committed before it began. */
  boolean hasSnapshotPerStatement(boolean inTransaction) {
    return (!inTransaction && isAutoCommit())
        || isolation() == Connection.TRANSACTION_READ_COMMITTED;
  }

  Connection physicalConnection() {
    return logicalConnection().getPhysicalConnection();
  }

  boolean isConnected() {
    return logicalConnection().isPhysicallyConnected();
  }

  boolean hasOpenStatements() {
    return logicalConnection().getResourceRegistry().hasRegisteredResources();
  }

  /** If the session has already given its connection back, the last answer stands. */
  boolean isAutoCommit() {
    try {
      if (isConnected()) {
        autoCommit = logicalConnection().getPhysicalConnection().getAutoCommit();
      }
    } catch (SQLException broken) {
      autoCommit = false;
    }
    return autoCommit;
  }

  /** Whether the connection's transaction can have begun before the session took it. */
  private boolean isBorrowed() {
    return logicalConnection() instanceof LogicalConnectionProvidedImpl
        || session.getTransactionCoordinator().getTransactionCoordinatorBuilder().isJta();
  }

  /** If the level cannot be found, this gives the one under which nothing is stored. */
  private int isolation() {
    try {
      if (isolation == UNKNOWN) {
        isolation = logicalConnection().getPhysicalConnection().getTransactionIsolation();
      }
      return isolation;
    } catch (SQLException broken) {
      return Connection.TRANSACTION_READ_UNCOMMITTED;
    }
  }

  private LogicalConnectionImplementor logicalConnection() {
    return session.getJdbcCoordinator().getLogicalConnection();
  }
}
