package dev.shoal.protocol.pod;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * Every port that Shoal's programs listen on. The programs' flags, the operator's containers,
 * Services and NetworkPolicies, and local fleets all take a port's name and number from here.
 */
public enum Listener {
  /** The cache API, on a node or on a sidecar in a client pod. */
  CACHE_GRPC("grpc", "grpc", 7400, "Serves the cache API, and on a node its peers and control."),
  NODE_ADMIN("admin", "node-admin", 7401, "Serves /healthz, /readyz and /metrics."),
  MEMCACHED("memcached", "memcached", 11211, "Serves memcached clients."),
  REDIS("redis", "redis", 6379, "Serves Redis clients. It stays closed unless this is given."),
  SIDECAR_HTTP("http", "http", 7480, "Routes HTTP from outside."),
  SIDECAR_PEER("peer", "peer", 7481, "Passes HTTP from other sidecars to the application."),
  SIDECAR_ADMIN("admin", "sidecar-admin", 7482, "Serves probes, /metrics and /route."),
  ANALYZER_GRPC("grpc", "grpc", AnalyzerPorts.GRPC, "Serves nodes and control."),
  ANALYZER_HTTP(
      "http", "analyzer-admin", AnalyzerPorts.HTTP, "Serves probes, /metrics and the dashboard."),
  ANALYZER_HAZELCAST(
      "hazelcast", "hazelcast", AnalyzerPorts.HAZELCAST, "Serves the other analyzer replicas.");

  /** The analyzer's default ports, as constants that its configuration's annotations can name. */
  public static final class AnalyzerPorts {
    public static final int GRPC = 7410;
    public static final int HTTP = 7411;
    public static final int HAZELCAST = 7412;

    private AnalyzerPorts() {}
  }

  /** The listeners that a node always has. {@link #REDIS} is open only if it is asked for. */
  public static final List<Listener> OF_NODE = List.of(CACHE_GRPC, NODE_ADMIN, MEMCACHED);

  /** The listeners that a sidecar can have, apart from {@link #REDIS}. */
  public static final List<Listener> OF_SIDECAR =
      List.of(SIDECAR_HTTP, SIDECAR_PEER, CACHE_GRPC, MEMCACHED, SIDECAR_ADMIN);

  public static final List<Listener> OF_ANALYZER =
      List.of(ANALYZER_GRPC, ANALYZER_HTTP, ANALYZER_HAZELCAST);

  /** The protocols in which applications call the cache. Nodes and sidecars both serve them. */
  public static final List<Listener> CACHE_PROTOCOLS = List.of(CACHE_GRPC, MEMCACHED, REDIS);

  private final String key;
  private final String containerPortName;
  private final int defaultPort;
  private final String description;

  Listener(String key, String containerPortName, int defaultPort, String description) {
    this.key = key;
    this.containerPortName = containerPortName;
    this.defaultPort = defaultPort;
    this.description = description;
  }

  /** Returns the listeners, followed by {@link #REDIS} if that is enabled. */
  public static List<Listener> withRedis(List<Listener> listeners, boolean enabled) {
    return enabled ? Stream.concat(listeners.stream(), Stream.of(REDIS)).toList() : listeners;
  }

  /** The listener's name within its program, which is also the name of its port in a Service. */
  public String key() {
    return key;
  }

  /** The listener's name within its pod, where several programs have an admin port. */
  public String containerPortName() {
    return containerPortName;
  }

  /** The port that the listener has in a pod. */
  public int defaultPort() {
    return defaultPort;
  }

  /** The help text of the listener's flag. */
  public String description() {
    return description;
  }

  /** The flag that sets the port of a node or a sidecar, such as {@code --grpc-port}. */
  public String flag() {
    return "--" + key + "-port";
  }

  /** The command-line argument that puts the listener on the given port. */
  public String argument(int port) {
    return flag() + "=" + port;
  }

  /** The variable that sets the port of an analyzer, such as {@code SHOAL_GRPC_PORT}. */
  public String environmentVariable() {
    return "SHOAL_" + key.toUpperCase(Locale.ROOT) + "_PORT";
  }
}
