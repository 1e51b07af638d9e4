package dev.shoal.frontend.memcached;

import dev.shoal.cache.v1.GetResult;
import dev.shoal.frontend.api.CacheBackend;
import dev.shoal.frontend.stats.EventCounts;
import dev.shoal.frontend.stats.ProcessTimes;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The answers to {@code stats}. The counters cover the commands of this program's own memcached
 * port, and the sizes cover its own store, so the sum over a fleet's nodes is the fleet's figure.
 */
final class MemcachedStats {
  /** The version that is reported to clients, which choose the commands that they use by it. */
  static final String VERSION = "1.6.0";

  /**
   * Each is reported under its name in lower case, and has the meaning that it has in memcached.
   */
  enum Counter {
    CMD_SET,
    CMD_FLUSH,
    GET_HITS,
    GET_MISSES,
    DELETE_HITS,
    DELETE_MISSES,
    INCR_HITS,
    INCR_MISSES,
    DECR_HITS,
    DECR_MISSES,
    CAS_HITS,
    CAS_MISSES,
    CAS_BADVAL,
    TOUCH_HITS,
    TOUCH_MISSES,
    STORE_TOO_LARGE,
    TOTAL_ITEMS
  }

  final EventCounts<Counter> counts = new EventCounts<>(Counter.class);
  private final CacheBackend backend;
  private final ConnectionGroup connections;
  private volatile long evictionsAtReset;

  MemcachedStats(CacheBackend backend, ConnectionGroup connections) {
    this.backend = backend;
    this.connections = connections;
  }

  /**
   * Returns the figures of a group, which is empty for the general ones, or null for an unknown
   * group.
   */
  @Nullable Map<String, Object> group(String name) {
    Map<String, Object> stats = new LinkedHashMap<>();
    switch (name) {
      case "" -> addGeneral(stats);
      case "settings" -> addSettings(stats);
      case "sizes" -> stats.put("sizes_status", "disabled");
      case "slabs" -> {
        stats.put("active_slabs", 0);
        stats.put("total_malloced", backend.usage().get().capacityBytes());
      }
      case "items" -> {
        // These figures are all by slab class, and the store keeps none by class.
      }
      default -> {
        return null;
      }
    }
    return stats;
  }

  void reset() {
    counts.reset();
    connections.traffic().reset();
    evictionsAtReset = backend.usage().get().evictions();
  }

  void countArithmetic(boolean down, boolean found) {
    if (down) {
      counts.increment(found ? Counter.DECR_HITS : Counter.DECR_MISSES);
    } else {
      counts.increment(found ? Counter.INCR_HITS : Counter.INCR_MISSES);
    }
  }

  void countRead(GetResult read) {
    counts.increment(read.hasValue() ? Counter.GET_HITS : Counter.GET_MISSES);
  }

  void countStore(MemcachedCommand.Mode mode, MemcachedOperations.Result result) {
    counts.increment(Counter.CMD_SET);
    if (result == MemcachedOperations.Result.STORED) {
      counts.increment(Counter.TOTAL_ITEMS);
    }
    if (mode == MemcachedCommand.Mode.CAS) {
      counts.increment(
          switch (result) {
            case STORED -> Counter.CAS_HITS;
            case EXISTS -> Counter.CAS_BADVAL;
            case NOT_FOUND, NOT_STORED -> Counter.CAS_MISSES;
          });
    }
  }

  private void addGeneral(Map<String, Object> stats) {
    ProcessTimes times = ProcessTimes.now();
    CacheBackend.StoreUsage usage = backend.usage().get();
    EventCounts<ConnectionGroup.Traffic> traffic = connections.traffic();
    stats.put("pid", ProcessHandle.current().pid());
    stats.put("uptime", times.uptimeSeconds());
    stats.put("time", backend.clock().instant().getEpochSecond());
    stats.put("version", VERSION);
    stats.put("pointer_size", Long.SIZE);
    stats.put("rusage_user", ProcessTimes.format(times.userSeconds()));
    stats.put("rusage_system", ProcessTimes.format(times.systemSeconds()));
    stats.put("max_connections", connections.maxConnections());
    stats.put("curr_connections", connections.open().size());
    stats.put("total_connections", traffic.get(ConnectionGroup.Traffic.ACCEPTED));
    stats.put("rejected_connections", traffic.get(ConnectionGroup.Traffic.REJECTED));
    stats.put("cmd_get", counts.get(Counter.GET_HITS) + counts.get(Counter.GET_MISSES));
    stats.put("cmd_touch", counts.get(Counter.TOUCH_HITS) + counts.get(Counter.TOUCH_MISSES));
    counts.forEach(stats::put);
    stats.put("bytes_read", traffic.get(ConnectionGroup.Traffic.BYTES_READ));
    stats.put("bytes_written", traffic.get(ConnectionGroup.Traffic.BYTES_WRITTEN));
    stats.put("limit_maxbytes", usage.capacityBytes());
    stats.put("accepting_conns", connections.open().size() < connections.maxConnections() ? 1 : 0);
    stats.put("threads", backend.eventLoops());
    stats.put("bytes", usage.bytes());
    stats.put("curr_items", usage.items());
    stats.put("evictions", usage.evictions() - evictionsAtReset);
  }

  private void addSettings(Map<String, Object> stats) {
    stats.put("maxbytes", backend.usage().get().capacityBytes());
    stats.put("maxconns", connections.maxConnections());
    stats.put("udpport", 0);
    stats.put("evictions", "on");
    stats.put("num_threads", backend.eventLoops());
    stats.put("cas_enabled", "yes");
    stats.put("binding_protocol", "auto-negotiate");
    stats.put("auth_enabled_sasl", "no");
    stats.put("item_size_max", CacheApiLimits.VALUE_BYTES);
    stats.put("lru_crawler", "no");
    stats.put("flush_enabled", "yes");
  }
}
