package dev.shoal.client;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.client.CallTransport.Caller;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A connection to a fleet, through the cache node or sidecar in the application's pod. Make one and
 * share it between threads.
 *
 * <pre>{@code
 * Shoal shoal = Shoal.connect();
 * Cache<Long, String> titles = shoal.cache("title", Codec.longs(), Codec.strings());
 *
 * String title = titles.get(7L, database::title);
 *
 * database.rename(7L, "Oak desk");
 * shoal.write().put(titles, 7L, "Oak desk").commit(connection::commit);
 * }</pre>
 */
public final class Shoal implements AutoCloseable {
  private static final long MIN_BACKOFF_NANOS = Duration.ofMillis(1).toNanos();
  private static final long MAX_BACKOFF_NANOS = Duration.ofMillis(250).toNanos();
  private static final long RETRY_TIMEOUT_NANOS = Duration.ofSeconds(20).toNanos();
  static final ByteString HEALTH_KEY = ByteString.copyFromUtf8("shoal-health:");

  // This is not static, because another connection may be to another fleet.
  @SuppressWarnings("ThreadLocalUsage")
  private final ThreadLocal<ByteString> lastCommit =
      ThreadLocal.withInitial(() -> ByteString.EMPTY);

  private final FleetConnection connection;
  private final Duration fillWait;

  private Shoal(FleetConnection connection, Duration fillWait) {
    this.connection = connection;
    this.fillWait = fillWait;
  }

  /**
   * Connects to the address in the environment variable {@code SHOAL_ADDRESS}, or else to {@code
   * localhost:7400}. It does not wait for the cache to be there.
   */
  public static Shoal connect() {
    return builder().connect();
  }

  public static Builder builder() {
    return new Builder();
  }

  /** The objects whose keys in the fleet are {@code name}, a colon, and the encoded key. */
  public <K, V> Cache<K, V> cache(String name, Codec<K> keys, Codec<V> values) {
    if (name.isEmpty() || name.contains(":")) {
      throw new IllegalArgumentException(
          "'" + name + "' cannot name a cache: a name is not empty, and has no colon");
    }
    return new Cache<>(connection, new CacheEncoding<>(name, keys, values, null), fillWait);
  }

  /** Starts a read-through whose loads a framework runs. */
  public ReadSession read() {
    return new ReadSession(connection);
  }

  /** Starts a session that lists the objects which a database transaction changes. */
  public WriteSession write() {
    return new WriteSession(connection);
  }

  /** Begins a transaction. It sees what this thread has committed through this connection. */
  public Transaction transaction() {
    return new Transaction(connection, lastCommit);
  }

  /**
   * Runs the work in a transaction and commits it. While that is aborted it starts again, for up to
   * 20 seconds, which outlasts the failure of a node. So the work must have no other effects.
   */
  public <T extends @Nullable Object, E extends Exception> T transact(Transaction.Work<T, E> work)
      throws E {
    long start = System.nanoTime();
    for (long backoffNanos = MIN_BACKOFF_NANOS;
        ;
        backoffNanos = Math.min(2 * backoffNanos, MAX_BACKOFF_NANOS)) {
      try {
        Transaction transaction = transaction();
        T result = work.run(transaction);
        transaction.commit();
        return result;
      } catch (TransactionAbortedException aborted) {
        if (System.nanoTime() - start > RETRY_TIMEOUT_NANOS
            || Thread.currentThread().isInterrupted()) {
          throw aborted;
        }
        LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(backoffNanos));
      }
    }
  }

  /**
   * Asks the node or sidecar for a key, to see whether it answers within the read timeout. It is
   * false at once while reads are being kept from a cache that has stopped answering.
   */
  public boolean isReachable() {
    GetRequest probe = GetRequest.newBuilder().addKeys(HEALTH_KEY).build();
    return connection.attempt(CacheGrpc.getGetMethod(), probe, Caller.WAITS).join().isPresent();
  }

  /** What this client does while the cache is away. */
  public Safeguard safeguard() {
    return connection.safeguard();
  }

  /** What {@link Builder#checkHits} has found so far, by the name of each cache. */
  public Map<String, HitCheckCounts> hitChecks() {
    return connection.hitChecker().counts();
  }

  /** Lets calls under way finish. Later reads go to their loaders, and later writes fail. */
  @Override
  public void close() {
    connection.close();
  }

  /** Settings other than the defaults. */
  public static final class Builder {
    private @Nullable String address;
    private @Nullable List<String> fallbackAddresses;
    private @Nullable Path tlsDirectory;
    private Duration readTimeout = Duration.ofSeconds(1);
    private Duration writeTimeout = Duration.ofSeconds(10);
    private Duration fillWait = Duration.ofSeconds(1);
    private boolean sharedMemory = true;
    private Safeguard safeguard = Safeguard.leases();
    private double checkedShareOfHits;

    private Builder() {}

    /** A node or sidecar, as {@code host:port}. */
    public Builder address(String hostAndPort) {
      address = hostAndPort;
      return this;
    }

    /**
     * Other nodes or sidecars of the same fleet, to use while the first is away. By default those
     * in the environment variable {@code SHOAL_FALLBACK_ADDRESSES}, with commas between them.
     */
    public Builder fallbackAddresses(List<String> hostsAndPorts) {
      fallbackAddresses = List.copyOf(hostsAndPorts);
      return this;
    }

    /** What a write does while the cache is away. {@link Safeguard#leases} by default. */
    public Builder safeguard(Safeguard chosen) {
      safeguard = requireNonNull(chosen);
      return this;
    }

    /**
     * Has this share of the reads that have a loader also load their hits, and count those that
     * differ in {@link Shoal#hitChecks}. It is 0 by default.
     */
    public Builder checkHits(double share) {
      if (!(share >= 0 && share <= 1)) {
        throw new IllegalArgumentException(
            "the share of hits to check is from 0 to 1, such as 0.001, but is " + share);
      }
      checkedShareOfHits = share;
      return this;
    }

    /**
     * Where the fleet's client Secret is mounted, for a node in another pod. By default the folder
     * in the environment variable {@code SHOAL_TLS_DIR}, or else none, which means plain text.
     */
    public Builder tlsDirectory(Path directory) {
      tlsDirectory = directory;
      return this;
    }

    /** How long a read waits for the cache before it turns to the loader. 1 s by default. */
    public Builder readTimeout(Duration timeout) {
      readTimeout = positive("readTimeout", timeout);
      return this;
    }

    /** How long each step of a write waits and tries again before it fails. 10 s by default. */
    public Builder writeTimeout(Duration timeout) {
      writeTimeout = positive("writeTimeout", timeout);
      return this;
    }

    /** How long a read waits for another caller's load before it loads too. 1 s by default. */
    public Builder fillWait(Duration wait) {
      fillWait = positive("fillWait", wait);
      return this;
    }

    /**
     * Whether to read the memory of a node in the same pod directly, and to call it on the Unix
     * socket beside that memory. True by default.
     */
    public Builder sharedMemory(boolean use) {
      sharedMemory = use;
      return this;
    }

    /**
     * Does not wait for the cache to be there.
     *
     * @throws IllegalArgumentException if the address or the certificates cannot be used
     */
    public Shoal connect() {
      NodeRoutes routes =
          new NodeRoutes(
              new NodeAddresses(address, fallbackAddresses, tlsDirectory, System.getenv())
                  .transports(sharedMemory));
      return new Shoal(
          new FleetConnection(
              routes, readTimeout, writeTimeout, sharedMemory, safeguard, checkedShareOfHits),
          fillWait);
    }

    private static Duration positive(String name, Duration duration) {
      if (duration.isNegative() || duration.isZero()) {
        throw new IllegalArgumentException(name + " must be positive, but is " + duration);
      }
      return duration;
    }
  }
}
