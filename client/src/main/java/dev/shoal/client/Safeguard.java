package dev.shoal.client;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What keeps a cached object from outliving a commit, and so what a write does while the cache is
 * away. Give it to {@link Shoal.Builder#safeguard}. It is immutable.
 */
public final class Safeguard {
  /** The three choices, by the names that the adapters' settings use. */
  public enum Kind {
    LEASES,
    DATABASE,
    EXPIRY
  }

  private static final Duration MIN_STALL = Duration.ofSeconds(4);
  private static final Duration MAX_STALL = Duration.ofMinutes(1);
  private static final int MAX_NAME_CHARS = 100;

  private final Kind kind;
  private final @Nullable DatabaseConnections connections;
  private final String gateName;
  private final Duration maxStall;
  private final boolean createsTable;

  private Safeguard(
      Kind kind,
      @Nullable DatabaseConnections connections,
      String gateName,
      Duration maxStall,
      boolean createsTable) {
    this.kind = kind;
    this.connections = connections;
    this.gateName = gateName;
    this.maxStall = maxStall;
    this.createsTable = createsTable;
  }

  /** The default. A write that cannot get its leases fails, and its transaction must roll back. */
  public static Safeguard leases() {
    return of(Kind.LEASES, null);
  }

  /**
   * No write fails for the cache's sake, and no read is stale. A write that cannot get its leases
   * closes a gate in the database, and waits until no reader uses the cache. The whole fleet is
   * emptied before the gate opens again. Every client that reads these objects must use the gate.
   *
   * @param connections lends the one connection that the client keeps, as {@code
   *     dataSource::getConnection} does. It must lead to the primary server.
   */
  public static Safeguard database(DatabaseConnections connections) {
    return of(Kind.DATABASE, requireNonNull(connections));
  }

  /**
   * No write fails for the cache's sake, but <b>reads can be stale</b>, as with memcached. A write
   * that cannot get its leases commits anyway, and the client keeps trying to delete its objects.
   * If the process ends first, they stay until they expire.
   */
  public static Safeguard expiry() {
    return of(Kind.EXPIRY, null);
  }

  /** Has the client create the gate's table if it is missing. */
  public Safeguard creatingTable() {
    return new Safeguard(kind, connections, gateName, maxStall, true);
  }

  /**
   * Names the gate's row, which is {@code default} otherwise. Fleets that cache the same database
   * must each have a gate of their own.
   */
  public Safeguard withGateName(String name) {
    if (name.isBlank() || name.length() > MAX_NAME_CHARS) {
      throw new IllegalArgumentException(
          "a gate's name has 1 to " + MAX_NAME_CHARS + " characters, but is '" + name + "'");
    }
    return new Safeguard(kind, connections, name, maxStall, createsTable);
  }

  /**
   * How long a write may be held up before it commits behind the gate. It is 4 s by default, which
   * is less than a failover takes. With 7 s the loss of one node does not empty the cache.
   */
  public Safeguard withMaxStall(Duration stall) {
    if (stall.compareTo(MIN_STALL) < 0 || stall.compareTo(MAX_STALL) > 0) {
      throw new IllegalArgumentException(
          "the longest stall is from 4 s to 60 s, but is " + stall.toMillis() + " ms");
    }
    return new Safeguard(kind, connections, gateName, stall, createsTable);
  }

  public Kind kind() {
    return kind;
  }

  DatabaseConnections connections() {
    return requireNonNull(connections);
  }

  String gateName() {
    return gateName;
  }

  Duration maxStall() {
    return maxStall;
  }

  boolean createsTable() {
    return createsTable;
  }

  private static Safeguard of(Kind kind, @Nullable DatabaseConnections connections) {
    return new Safeguard(kind, connections, "default", MIN_STALL, false);
  }
}
