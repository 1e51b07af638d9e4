package dev.shoal.attached;

import com.google.common.net.HostAndPort;
import dev.shoal.node.SharedNodeFlags;
import dev.shoal.node.coherence.NodeKind;
import dev.shoal.node.cores.PinningPolicy;
import dev.shoal.node.server.NodeSettings;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.flags.PortFlags;
import dev.shoal.sidecar.AddressConverter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The flags of an attached node. */
final class AttachedNodeFlags {
  @Mixin SharedNodeFlags shared;

  @Option(
      names = "--node",
      paramLabel = "HOST:PORT",
      required = true,
      converter = AddressConverter.class,
      description = "A member to pass calls on to until this node is admitted. Repeatable.")
  List<HostAndPort> nodes = new ArrayList<>();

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

  @Spec
  void addPortFlags(CommandSpec command) {
    portFlags.addTo(command);
  }

  /** Throws {@link IllegalArgumentException} with a message for the user if the flags are wrong. */
  NodeSettings nodeSettings() {
    return new NodeSettings(
        shared.name(),
        NodeKind.ATTACHED,
        addressesOf(Listener.withRedis(Listener.OF_NODE, true)),
        NodeMemoryBudget.ofAttached(memory),
        shared.capacityItems(),
        /* cores= */ 0,
        PinningPolicy.DISABLED,
        /* coreRebalancing= */ false,
        shared.dataDirectory(),
        /* snapshotScheme= */ null,
        shared.tls(),
        shared.maxWarmUp());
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
      addresses.put(
          Listener.SIDECAR_ADMIN, new InetSocketAddress(shared.listen(), sidecarAdminPort));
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
                new InetSocketAddress(
                    withinPod ? InetAddress.getLoopbackAddress() : shared.listen(), port));
          }
        });
    return addresses;
  }
}
