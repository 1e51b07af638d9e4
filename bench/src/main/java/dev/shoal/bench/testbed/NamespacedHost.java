package dev.shoal.bench.testbed;

import dev.shoal.fleet.v1.Consistency;
import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.JavaCommand;
import dev.shoal.launcher.LaunchedNode;
import dev.shoal.launcher.ListenerPorts;
import dev.shoal.launcher.LocalNodeConfig;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.grpc.GrpcTransport;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A network namespace with a cache node in it. It has one address for peers and control and another
 * for clients, so that a node can be cut off from the fleet and still be asked for what it holds.
 */
public final class NamespacedHost {
  static final String GATEWAY = "10.88.0.1";
  private static final String CLIENT_GATEWAY = "10.88.1.1";
  private static final String BRIDGE = "fleet";
  private static final long MEMORY_BYTES = 512L << 20;

  private final int number;
  private @Nullable LaunchedNode node;

  NamespacedHost(int number) {
    this.number = number;
    run("ip netns add " + name());
    run("ip link add %1$s type veth peer name eth0 netns %1$s".formatted(name()));
    run("ip link set %s master %s up".formatted(name(), BRIDGE));
    inside("ip address add %s/24 dev eth0".formatted(fleetIp()));
    inside("ip address add %s/24 dev eth0".formatted(clientIp()));
    inside("ip link set eth0 up");
    inside("ip link set lo up");
    inside("nft add table ip cuts");
    inside("nft add chain ip cuts input { type filter hook input priority 0 ; }");
  }

  static void createNetwork() {
    run("ip link add %s type bridge".formatted(BRIDGE));
    run("ip address add %s/24 dev %s".formatted(GATEWAY, BRIDGE));
    run("ip address add %s/24 dev %s".formatted(CLIENT_GATEWAY, BRIDGE));
    run("ip link set %s up".formatted(BRIDGE));
  }

  public String name() {
    return "node-" + number;
  }

  public String clientAddress() {
    return GrpcTransport.address(clientIp(), Listener.CACHE_GRPC.defaultPort());
  }

  /** Whether the host's node is listed to fleet control. A node that has died stays listed. */
  public synchronized boolean isListed() {
    return node != null;
  }

  /**
   * Whether the host has a node that is not being drained, and so should get requests. The node may
   * be dead or cut off.
   */
  public synchronized boolean isWanted() {
    return node != null && node.isWanted();
  }

  public synchronized long residentBytes() {
    return node == null ? 0 : node.process().residentBytes();
  }

  /** Sends SIGKILL to the node, without telling fleet control. */
  public synchronized void kill() {
    if (node != null) {
      node.process().kill();
    }
  }

  /** Sends the node a signal, such as STOP or CONT. */
  public synchronized void signal(String signal) {
    if (node != null) {
      run("kill -%s %d".formatted(signal, node.process().pid()));
    }
  }

  /** Drops packets from the other host. Packets to it still pass. */
  public void dropPacketsFrom(NamespacedHost other) {
    drop(other.fleetIp());
  }

  public void dropPacketsFromControl() {
    drop(GATEWAY);
  }

  public void dropPacketsFromClients() {
    drop(CLIENT_GATEWAY);
  }

  /** Drops every packet, as when the machine is gone. */
  public void dropAllPackets() {
    inside("nft add rule ip cuts input iifname eth0 drop");
  }

  public void acceptAllPackets() {
    inside("nft flush chain ip cuts input");
  }

  synchronized void startNode(FleetLauncher launcher, Consistency mode) {
    LocalNodeConfig config =
        LocalNodeConfig.of(
                name(), MEMORY_BYTES, ListenerPorts.defaults("0.0.0.0", Listener.OF_NODE))
            .advertisedAt(GrpcTransport.address(fleetIp(), Listener.CACHE_GRPC.defaultPort()))
            .inMode(mode);
    JavaCommand program =
        BenchEnvironment.INSTALLATION
            .cacheNode()
            .wrappedIn(List.of("ip", "netns", "exec", name()))
            .plusJvmFlags(List.of("-Djava.net.preferIPv4Stack=true"));
    node = launcher.startNode(config, program);
  }

  /** Marks the host as empty, once the launcher has stopped its node. */
  synchronized void forgetNode() {
    node = null;
  }

  private void drop(String source) {
    inside("nft add rule ip cuts input ip saddr %s drop".formatted(source));
  }

  private void inside(String line) {
    run("ip netns exec " + name() + " " + line);
  }

  /** Runs a command whose words hold no spaces, and throws if it fails. */
  private static void run(String line) {
    try {
      Process process = new ProcessBuilder(line.split(" ")).redirectErrorStream(true).start();
      String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      if (process.onExit().join().exitValue() != 0) {
        throw new IllegalStateException(line + ": " + output.strip());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private String fleetIp() {
    return "10.88.0." + (10 + number);
  }

  private String clientIp() {
    return "10.88.1." + (10 + number);
  }
}
