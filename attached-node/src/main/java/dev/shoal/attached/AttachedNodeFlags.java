package dev.shoal.attached;

import com.google.common.net.HostAndPort;
import dev.shoal.frontend.warmup.JitWarmUp;
import dev.shoal.node.cores.PinningPolicy;
import dev.shoal.node.server.NodeSettings;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.flags.PortFlags;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.sidecar.AddressConverter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The flags of an attached node. */
final class AttachedNodeFlags {
  @Option(names = "--name", required = true, description = "The pod's name.")
  String name = "";

  @Option(
      names = "--node",
      paramLabel = "HOST:PORT",
      required = true,
      converter = AddressConverter.class,
      description = "A member to pass calls on to until this node is admitted. Repeatable.")
  List<HostAndPort> nodes = new ArrayList<>();

  @Option(
      names = "--listen",
      paramLabel = "HOST",
      defaultValue = "127.0.0.1",
      description = "Where all but the memcached and Redis ports bind.")
  InetAddress listen;

  private final PortFlags portFlags =
      PortFlags.of(
          Listener.withRedis(
              List.of(
                  Listener.CACHE_GRPC,
                  Listener.NODE_ADMIN,
                  Listener.MEMCACHED,
                  Listener.SIDECAR_HTTP,
                  Listener.SIDECAR_PEER),
              true),
          Listener.OF_NODE);

  @Option(
      names = "--sidecar-admin-port",
      paramLabel = "PORT",
      description = "Serves the sidecar's /metrics and /route.")
  @Nullable Integer sidecarAdminPort;

  @Option(
      names = "--application",
      paramLabel = "HOST:PORT",
      converter = AddressConverter.class,
      description = "The application in this pod, if HTTP is to be routed.")
  @Nullable HostAndPort application;

  @Option(
      names = "--memory",
      paramLabel = "BYTES",
      description = "The size of the cache. The process takes up to 256 MiB more.")
  long memory = 256L << 20;

  @Option(names = "--capacity-items", description = "The most copies to hold, if fewer than fit.")
  @Nullable Long capacityItems;

  @Option(
      names = "--data-dir",
      required = true,
      description = "A folder for the store, on a memory volume.")
  Path dataDirectory;

  @Option(
      names = "--tls-dir",
      description = "A folder with tls.crt, tls.key and ca.crt, for mutual TLS with other pods.")
  @Nullable Path tlsDirectory;

  @Option(
      names = "--drain-timeout",
      paramLabel = "SECONDS",
      description = "How long to serve on and hand over copies when told to stop, at most.")
  int drainSeconds = 20;

  @Option(
      names = "--jit-warm-up",
      paramLabel = "SECONDS",
      description = "The longest that it compiles its hot paths before it is admitted, or 0.")
  int warmUpSeconds = JitWarmUp.DEFAULT_MAX_SECONDS;

  @Spec
  void addPortFlags(CommandSpec command) {
    portFlags.addTo(command);
  }

  /** Throws {@link IllegalArgumentException} with a message for the user if the flags are wrong. */
  NodeSettings nodeSettings() {
    if (drainSeconds < 0 || warmUpSeconds < 0) {
      throw new IllegalArgumentException("--drain-timeout and --jit-warm-up cannot be negative");
    }
    if (capacityItems != null && capacityItems < 1) {
      throw new IllegalArgumentException("--capacity-items must be at least 1");
    }
    return new NodeSettings(
        name,
        addressesOf(Listener.withRedis(Listener.OF_NODE, true)),
        NodeMemoryBudget.ofAttached(memory),
        capacityItems == null ? OptionalLong.empty() : OptionalLong.of(capacityItems),
        /* cores= */ 0,
        PinningPolicy.DISABLED,
        /* coreRebalancing= */ false,
        dataDirectory,
        /* snapshotScheme= */ null,
        MutualTls.in(tlsDirectory),
        Duration.ofSeconds(warmUpSeconds));
  }

  /** Returns the sidecar's listeners, or throws as {@link #nodeSettings} does. */
  Map<Listener, InetSocketAddress> httpAddresses() {
    Map<Listener, InetSocketAddress> addresses =
        addressesOf(List.of(Listener.SIDECAR_HTTP, Listener.SIDECAR_PEER));
    if (application == null
        ? !addresses.isEmpty() || sidecarAdminPort != null
        : addresses.size() < 2) {
      throw new IllegalArgumentException(
          "to route HTTP, give all of --application, --http-port and --peer-port");
    }
    if (sidecarAdminPort != null) {
      addresses.put(Listener.SIDECAR_ADMIN, new InetSocketAddress(listen, sidecarAdminPort));
    }
    // Vert.x would silently share one port between two listeners.
    List<Integer> ports =
        addresses.values().stream()
            .map(InetSocketAddress::getPort)
            .filter(port -> port != 0)
            .toList();
    if (Set.copyOf(ports).size() < ports.size()) {
      throw new IllegalArgumentException("a port is given twice: each listener needs its own");
    }
    return addresses;
  }

  private Map<Listener, InetSocketAddress> addressesOf(List<Listener> listeners) {
    Map<Listener, InetSocketAddress> addresses = new EnumMap<>(Listener.class);
    portFlags
        .ports()
        .forEach((listener, port) -> {
          if (listeners.contains(listener)) {
            boolean withinPod = listener == Listener.MEMCACHED || listener == Listener.REDIS;
            addresses.put(
                listener,
                new InetSocketAddress(withinPod ? InetAddress.getLoopbackAddress() : listen, port));
          }
        });
    return addresses;
  }
}
