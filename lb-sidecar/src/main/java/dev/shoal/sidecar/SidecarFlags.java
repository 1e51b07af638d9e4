package dev.shoal.sidecar;

import com.google.common.net.HostAndPort;
import dev.shoal.frontend.warmup.JitWarmUp;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.flags.PortFlags;
import dev.shoal.sidecar.proxy.ProxySettings;
import dev.shoal.sidecar.routing.RequestClassifier;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The sidecar's flags. A listener is off unless its port is given. */
final class SidecarFlags {
  private static final int MAX_PORT = 65_535;

  @Option(names = "--name", paramLabel = "NAME", description = "The member in this pod, if any.")
  String name = "";

  @Option(
      names = "--zone",
      paramLabel = "ZONE",
      description = "This pod's zone, for a pod with no member. Empty means that it is unknown.")
  String zone = "";

  @Option(
      names = "--node",
      paramLabel = "HOST:PORT",
      required = true,
      converter = AddressConverter.class,
      description = "A cache node to learn the fleet from. Repeatable.")
  List<HostAndPort> nodes = new ArrayList<>();

  @Option(
      names = "--application",
      paramLabel = "HOST:PORT",
      converter = AddressConverter.class,
      description = "The application in this pod, if any.")
  @Nullable HostAndPort application;

  @Option(
      names = "--listen",
      paramLabel = "HOST",
      defaultValue = "127.0.0.1",
      description = "Where the HTTP, peer and admin ports bind (default: ${DEFAULT-VALUE}).")
  InetAddress listen;

  @Option(
      names = "--admin-listen",
      paramLabel = "HOST",
      description = "Where the admin port binds, if not at --listen.")
  @Nullable InetAddress adminListen;

  @Option(
      names = "--cache-listen",
      paramLabel = "HOST",
      defaultValue = "127.0.0.1",
      description = "Where the gRPC, memcached and Redis ports bind (default: ${DEFAULT-VALUE}).")
  InetAddress cacheListen;

  private final PortFlags portFlags =
      PortFlags.offByDefault(Listener.withRedis(Listener.OF_SIDECAR, true));

  @Option(
      names = "--max-connections",
      paramLabel = "N",
      description = "The most connections to each HTTP port. More are closed (default: 4096).")
  int maxConnections = HttpRouting.DEFAULT_MAX_CONNECTIONS;

  @Option(
      names = "--response-timeout",
      paramLabel = "SECONDS",
      description = "How long the application may take to begin an answer (default: 60).")
  int responseTimeoutSeconds = HttpRouting.DEFAULT_RESPONSE_TIMEOUT_SECONDS;

  @Option(
      names = "--drain-timeout",
      paramLabel = "SECONDS",
      description = "How long to serve on after SIGTERM, at most (default: 20).")
  int drainTimeoutSeconds = 20;

  @Option(
      names = "--jit-warm-up",
      paramLabel = "SECONDS",
      description =
          "The longest that it compiles the cache API's hot paths before it is ready, or 0 (default: ${DEFAULT-VALUE}).")
  int warmUpSeconds = JitWarmUp.DEFAULT_MAX_SECONDS;

  @Option(
      names = "--tls-dir",
      paramLabel = "DIR",
      description = "A folder with tls.crt, tls.key and ca.crt, for mutual TLS with other pods.")
  @Nullable Path tlsDirectory;

  @Option(names = "--access-log", description = "Writes a line of JSON for each HTTP request.")
  boolean accessLog;

  @Spec
  void addPortFlags(CommandSpec command) {
    portFlags.addTo(command);
  }

  /** Returns the port of each listener that is on. */
  Map<Listener, Integer> ports() {
    return portFlags.ports();
  }

  /** Returns the address that a listener binds to. */
  InetAddress hostOf(Listener listener) {
    if (Listener.CACHE_PROTOCOLS.contains(listener)) {
      return cacheListen;
    }
    return listener == Listener.SIDECAR_ADMIN && adminListen != null ? adminListen : listen;
  }

  /** Returns what is wrong with the flags taken together, if anything is. */
  Optional<String> fault() {
    Map<Listener, Integer> given = ports();
    if (given.keySet().stream().allMatch(Listener.SIDECAR_ADMIN::equals)) {
      return Optional.of(
          "Nothing to serve: give --http-port, --peer-port, --grpc-port, --memcached-port or --redis-port.");
    }
    if (given.containsKey(Listener.SIDECAR_PEER) && application == null) {
      return Optional.of("--peer-port has nowhere to send requests: give --application too.");
    }
    if (responseTimeoutSeconds < 1 || drainTimeoutSeconds < 0) {
      return Optional.of("--response-timeout must be 1 or more, and --drain-timeout 0 or more.");
    }
    if (warmUpSeconds < 0) {
      return Optional.of("--jit-warm-up must be 0 or more.");
    }
    if (maxConnections < 1) {
      return Optional.of("--max-connections must be 1 or more.");
    }
    List<Integer> ports = given.values().stream().filter(port -> port != 0).toList();
    for (int port : ports) {
      if (port < 0 || port > MAX_PORT) {
        return Optional.of(port + " is not a port: give one from 0 to " + MAX_PORT + ".");
      }
      // Vert.x would silently share one port between two listeners.
      if (ports.indexOf(port) != ports.lastIndexOf(port)) {
        return Optional.of("Port " + port + " is given twice: each listener needs its own.");
      }
    }
    return Optional.empty();
  }

  ProxySettings proxySettings() {
    return new ProxySettings(
        new RequestClassifier(), Duration.ofSeconds(responseTimeoutSeconds), accessLog);
  }
}
