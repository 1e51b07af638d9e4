package dev.shoal.bench.testbed;

import dev.shoal.control.CandidateNode;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.grpc.GrpcTransport;
import java.util.ArrayList;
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
  private static final long MEMORY = 512L << 20;

  private final int number;
  private @Nullable Process process;
  private boolean wanted;

  NamespacedHost(int number) {
    this.number = number;
    SystemCommands.run("ip netns add " + name());
    SystemCommands.run("ip link add %1$s type veth peer name eth0 netns %1$s".formatted(name()));
    SystemCommands.run("ip link set %s master %s up".formatted(name(), BRIDGE));
    inside("ip address add %s/24 dev eth0".formatted(fleetIp()));
    inside("ip address add %s/24 dev eth0".formatted(clientIp()));
    inside("ip link set eth0 up");
    inside("ip link set lo up");
    inside("nft add table ip cuts");
    inside("nft add chain ip cuts input { type filter hook input priority 0 ; }");
  }

  static void createNetwork() {
    SystemCommands.run("ip link add %s type bridge".formatted(BRIDGE));
    SystemCommands.run("ip address add %s/24 dev %s".formatted(GATEWAY, BRIDGE));
    SystemCommands.run("ip address add %s/24 dev %s".formatted(CLIENT_GATEWAY, BRIDGE));
    SystemCommands.run("ip link set %s up".formatted(BRIDGE));
  }

  public String name() {
    return "node-" + number;
  }

  public String clientAddress() {
    return GrpcTransport.address(clientIp(), Listener.CACHE_GRPC.defaultPort());
  }

  /** Whether control is told of it, whatever has become of its process. */
  public synchronized boolean isListed() {
    return process != null;
  }

  /** Whether a load balancer that knows only the fleet's intended size would send it requests. */
  public synchronized boolean isWanted() {
    return wanted;
  }

  public synchronized long residentBytes() {
    return process == null ? 0 : SystemCommands.residentBytes(process);
  }

  /** As {@code kill -9}, with nobody told. */
  public synchronized void kill() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  /** Sends STOP or CONT. */
  public synchronized void signal(String signal) {
    if (process != null) {
      SystemCommands.run("kill -%s %d".formatted(signal, process.pid()));
    }
  }

  /** Drops what comes from the other host. What goes to it is not touched. */
  public void stopHearing(NamespacedHost other) {
    drop(other.fleetIp());
  }

  public void stopHearingControl() {
    drop(GATEWAY);
  }

  public void hearEveryone() {
    inside("nft flush chain ip cuts input");
  }

  synchronized void start(Consistency mode) {
    kill();
    List<String> jvmFlags = new ArrayList<>(NodeMemoryBudget.of(MEMORY).jvmFlags());
    jvmFlags.add("-Djava.net.preferIPv4Stack=true");
    List<String> arguments = new ArrayList<>(List.of("--name=" + name(), "--listen=0.0.0.0"));
    arguments.addAll(List.of("--memory=" + MEMORY, "--data-dir=/run/" + name()));
    if (mode == Consistency.CONSISTENCY_SNAPSHOT) {
      arguments.add("--snapshot=Eager");
    }
    process =
        SystemCommands.java(
            name(),
            List.of("ip", "netns", "exec", name()),
            jvmFlags,
            "shoal-cache-node.jar",
            arguments);
    wanted = true;
  }

  synchronized void retire() {
    wanted = false;
  }

  synchronized void remove() {
    kill();
    process = null;
    wanted = false;
  }

  synchronized CandidateNode candidate() {
    return new CandidateNode(
        name(), GrpcTransport.address(fleetIp(), Listener.CACHE_GRPC.defaultPort()), "", wanted);
  }

  private void drop(String source) {
    inside("nft add rule ip cuts input ip saddr %s drop".formatted(source));
  }

  private void inside(String line) {
    SystemCommands.run("ip netns exec " + name() + " " + line);
  }

  private String fleetIp() {
    return "10.88.0." + (10 + number);
  }

  private String clientIp() {
    return "10.88.1." + (10 + number);
  }
}
