package dev.shoal.frontend.redis;

import com.google.common.base.Ascii;
import com.google.protobuf.ByteString;
import dev.shoal.frontend.api.CacheBackend;
import dev.shoal.frontend.api.GlobPattern;
import dev.shoal.frontend.stats.EventCounts;
import dev.shoal.frontend.stats.ProcessTimes;
import dev.shoal.frontend.tcp.ConnectionGroup;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The commands that describe the server. The counters cover this program's own Redis port, and the
 * sizes cover its own store.
 */
final class MonitoringCommands {
  /**
   * Of Redis's policies, this is nearest to the store's: any key may go, and the least used go
   * first.
   */
  private static final String EVICTION_POLICY = "allkeys-lfu";

  private static final List<String> EVERY_SECTION = List.of("ALL", "DEFAULT", "EVERYTHING");
  private static final int MAX_CONFIG_PATTERNS = 64;

  private MonitoringCommands() {}

  static RedisReply info(RedisCall call) {
    Set<String> asked =
        IntStream.range(1, call.size()).mapToObj(call::keyword).collect(Collectors.toSet());
    boolean all = asked.isEmpty() || !Collections.disjoint(asked, EVERY_SECTION);
    StringBuilder text = new StringBuilder();
    sections(call.connection().server)
        .forEach((title, lines) -> {
          if (all || asked.contains(Ascii.toUpperCase(title))) {
            text.append(text.isEmpty() ? "# " : "\r\n# ").append(title).append("\r\n");
            lines.forEach(line -> text.append(line).append("\r\n"));
          }
        });
    return new RedisReply.Verbatim(text.toString());
  }

  static RedisReply config(RedisCall call) {
    RedisServerState server = call.connection().server;
    if (call.keyword(1).equals("RESETSTAT") && call.size() == 2) {
      server.counts.reset();
      server.connections.traffic().reset();
      server.evictionsAtReset = server.backend.usage().get().evictions();
      return RedisReply.OK;
    } else if (!call.keyword(1).equals("GET")
        || call.size() < 3
        || call.size() > MAX_CONFIG_PATTERNS) {
      throw call.unknownSubcommand();
    }
    List<GlobPattern> patterns =
        IntStream.range(2, call.size())
            .mapToObj(
                i -> new GlobPattern(ByteString.copyFromUtf8(Ascii.toLowerCase(call.quoted(i)))))
            .toList();
    Map<String, RedisReply> found = new TreeMap<>();
    settings(server)
        .forEach((name, value) -> {
          if (patterns.stream()
              .anyMatch(pattern -> pattern.matches(ByteString.copyFromUtf8(name)))) {
            found.put(name, RedisReply.text(value.toString()));
          }
        });
    return RedisReply.pairs(found);
  }

  static RedisReply time(RedisCall call) {
    Instant now = call.connection().server.backend.clock().instant();
    return RedisReply.strings(
        List.of(
            RedisNumbers.format(now.getEpochSecond()),
            RedisNumbers.format(now.get(ChronoField.MICRO_OF_SECOND))));
  }

  private static Map<String, Object> settings(RedisServerState server) {
    return Map.of(
        "appendonly",
        "no",
        "databases",
        RedisDatabase.COUNT,
        "maxclients",
        server.connections.maxConnections(),
        "maxmemory",
        server.backend.usage().get().capacityBytes(),
        "maxmemory-policy",
        EVICTION_POLICY,
        "notify-keyspace-events",
        "",
        "save",
        "",
        "timeout",
        0);
  }

  private static Map<String, List<String>> sections(RedisServerState server) {
    ProcessTimes times = ProcessTimes.now();
    CacheBackend.StoreUsage usage = server.backend.usage().get();
    EventCounts<ConnectionGroup.Traffic> traffic = server.connections.traffic();
    List<String> stats = new ArrayList<>();
    server.counts.forEach((name, count) -> stats.add(name + ":" + count));
    stats.add("total_connections_received:" + traffic.get(ConnectionGroup.Traffic.ACCEPTED));
    stats.add("rejected_connections:" + traffic.get(ConnectionGroup.Traffic.REJECTED));
    stats.add("total_net_input_bytes:" + traffic.get(ConnectionGroup.Traffic.BYTES_READ));
    stats.add("total_net_output_bytes:" + traffic.get(ConnectionGroup.Traffic.BYTES_WRITTEN));
    stats.add("evicted_keys:" + (usage.evictions() - server.evictionsAtReset));
    Map<String, List<String>> sections = new LinkedHashMap<>();
    sections.put(
        "Server",
        List.of(
            "redis_version:" + RedisServerState.VERSION,
            "server_name:shoal",
            "redis_mode:standalone",
            "arch_bits:64",
            "process_id:" + ProcessHandle.current().pid(),
            "uptime_in_seconds:" + times.uptimeSeconds()));
    sections.put(
        "Clients",
        List.of(
            "connected_clients:" + server.connections.open().size(),
            "maxclients:" + server.connections.maxConnections(),
            "blocked_clients:0"));
    sections.put(
        "Memory",
        List.of(
            "used_memory:" + usage.bytes(),
            "maxmemory:" + usage.capacityBytes(),
            "maxmemory_policy:" + EVICTION_POLICY,
            "shoal_copies:" + usage.items()));
    sections.put("Persistence", List.of("loading:0", "aof_enabled:0"));
    sections.put("Stats", stats);
    sections.put("Replication", List.of("role:master", "connected_slaves:0"));
    sections.put(
        "CPU",
        List.of(
            "used_cpu_sys:" + ProcessTimes.format(times.systemSeconds()),
            "used_cpu_user:" + ProcessTimes.format(times.userSeconds())));
    sections.put("Cluster", List.of("cluster_enabled:0"));
    // Counting a database's keys takes a scan of the fleet, which a monitor must not start.
    sections.put("Keyspace", List.of());
    return sections;
  }
}
