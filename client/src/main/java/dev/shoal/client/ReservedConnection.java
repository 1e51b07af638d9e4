package dev.shoal.client;

import static java.lang.System.Logger.Level.DEBUG;

import com.google.common.util.concurrent.Uninterruptibles;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The one database connection that the client keeps for itself. It cannot borrow one when it is
 * needed, because the writers that wait for the gate may be holding the whole pool.
 */
final class ReservedConnection implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());
  private static final int NETWORK_TIMEOUT_MILLIS = 2000;
  private static final long BUSY_TIMEOUT_MILLIS = 50;

  /** Statements to run on the connection, which has auto-commit. */
  interface Work<T> {
    T run(Connection connection) throws SQLException;
  }

  private record OriginalSettings(boolean autoCommit, int isolation, int networkTimeoutMillis) {}

  private final DatabaseConnections source;
  private final ReentrantLock lock = new ReentrantLock();
  private @Nullable Connection connection;
  private @Nullable OriginalSettings original;
  private volatile boolean knownToLackAdvisoryLocks;

  ReservedConnection(DatabaseConnections source) {
    this.source = source;
  }

  static boolean hasAdvisoryLocks(Connection connection) throws SQLException {
    return "PostgreSQL".equals(connection.getMetaData().getDatabaseProductName());
  }

  boolean isKnownToLackAdvisoryLocks() {
    return knownToLackAdvisoryLocks;
  }

  /** Runs the work, and first opens the connection if need be. */
  <T> T use(Work<T> work) throws SQLException {
    lock.lock();
    try {
      return work.run(connection != null ? connection : open());
    } catch (SQLException | RuntimeException failure) {
      // Even a connection that still works may lead to a server that has become a standby.
      close();
      throw failure;
    } finally {
      lock.unlock();
    }
  }

  /** Runs work that a caller can do without. It is empty if the connection is busy or broken. */
  <T> Optional<T> tryToUse(Work<T> work) {
    if (!Uninterruptibles.tryLockUninterruptibly(
        lock, BUSY_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)) {
      return Optional.empty();
    }
    try {
      return connection == null ? Optional.empty() : Optional.of(use(work));
    } catch (SQLException | RuntimeException failure) {
      LOG.log(DEBUG, "A probe of the commit fence failed", failure);
      return Optional.empty();
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void close() {
    lock.lock();
    try {
      if (connection != null) {
        giveBack(connection);
      }
    } catch (SQLException | RuntimeException failure) {
      LOG.log(DEBUG, "The gate's connection could not be closed", failure);
    } finally {
      connection = null;
      lock.unlock();
    }
  }

  // Not every pool resets what a borrower has changed.
  private void giveBack(Connection used) throws SQLException {
    try {
      if (original != null) {
        used.setNetworkTimeout(Runnable::run, original.networkTimeoutMillis());
        used.setTransactionIsolation(original.isolation());
        used.setAutoCommit(original.autoCommit());
      }
    } finally {
      original = null;
      source.close(used);
    }
  }

  private Connection open() throws SQLException {
    Connection opened = source.open();
    try {
      original =
          new OriginalSettings(
              opened.getAutoCommit(), opened.getTransactionIsolation(), opened.getNetworkTimeout());
      opened.setAutoCommit(true);
      // At a stricter level, two clients that close the gate at once would make one of them fail.
      opened.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
      opened.setNetworkTimeout(Runnable::run, NETWORK_TIMEOUT_MILLIS);
      knownToLackAdvisoryLocks = !hasAdvisoryLocks(opened);
    } catch (SQLException | RuntimeException failure) {
      giveBack(opened);
      throw failure;
    }
    connection = opened;
    return opened;
  }
}
