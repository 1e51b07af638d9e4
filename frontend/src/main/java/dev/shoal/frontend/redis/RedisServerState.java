package dev.shoal.frontend.redis;

import dev.shoal.frontend.api.AtomicUpdates;
import dev.shoal.frontend.api.CacheBackend;
import dev.shoal.frontend.stats.EventCounts;
import dev.shoal.frontend.tcp.ConnectionGroup;
import java.util.concurrent.atomic.AtomicLong;

/** What all the connections of one Redis port share. Any thread may use it. */
final class RedisServerState {
  /** The version that is reported to clients, which choose the commands that they use by it. */
  static final String VERSION = "7.2.0";

  /** Each is reported under its name in lower case, and has the meaning that it has in Redis. */
  enum Counter {
    TOTAL_COMMANDS_PROCESSED,
    KEYSPACE_HITS,
    KEYSPACE_MISSES
  }

  final CacheBackend backend;
  final ConnectionGroup connections;
  final AtomicUpdates updates;
  final EventCounts<Counter> counts = new EventCounts<>(Counter.class);
  final AtomicLong lastClientId = new AtomicLong();
  volatile long evictionsAtReset;

  RedisServerState(CacheBackend backend, ConnectionGroup connections) {
    this.backend = backend;
    this.connections = connections;
    updates = new AtomicUpdates(backend.cache());
  }
}
