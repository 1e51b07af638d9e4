package dev.shoal.launcher;

import dev.shoal.control.CandidateNode;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.protocol.pod.Listener;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The settings of one local cache node. They do not say which build runs the node, so the same
 * settings can start its replacement.
 *
 * @param memoryBytes the limit for the whole process, from which the JVM's own limits are derived
 * @param flags the node's flags other than its name, ports and data folder
 * @param advertisedAddress the gRPC address that control and the other nodes connect to
 * @param applicationAddress where sidecars send the node's HTTP requests, or empty for nowhere
 */
public record LocalNodeConfig(
    String name,
    ListenerPorts ports,
    long memoryBytes,
    List<String> flags,
    String advertisedAddress,
    String applicationAddress) {

  /** A node with a free loopback port for every listener that a node has. */
  public static LocalNodeConfig of(String name, long memoryBytes) {
    return of(name, memoryBytes, ListenerPorts.free(Listener.OF_NODE));
  }

  public static LocalNodeConfig of(String name, long memoryBytes, ListenerPorts ports) {
    List<String> flags = List.of("--memory=" + memoryBytes);
    return new LocalNodeConfig(
        name, ports, memoryBytes, flags, ports.address(Listener.CACHE_GRPC), "");
  }

  /**
   * A node of a fleet with mutual TLS that also serves an application in its own pod. It binds
   * every address of the machine, as in a pod. The fleet reaches it under TLS, and the application
   * in plain text at {@link #grpcAddress}.
   */
  public static LocalNodeConfig inPod(String name, long memoryBytes) {
    ListenerPorts ports = ListenerPorts.free(ListenerPorts.ANY_HOST, Listener.OF_NODE);
    return of(name, memoryBytes, ports)
        .advertisedAt(FreePorts.OTHER_POD_HOST + ":" + ports.port(Listener.CACHE_GRPC));
  }

  public LocalNodeConfig plusFlags(String... more) {
    List<String> all = Stream.concat(flags.stream(), Stream.of(more)).toList();
    return new LocalNodeConfig(
        name, ports, memoryBytes, all, advertisedAddress, applicationAddress);
  }

  /** For a fleet in this mode. Only Snapshot needs a flag, and it gets the default scheme. */
  public LocalNodeConfig inMode(Consistency mode) {
    return mode == Consistency.CONSISTENCY_SNAPSHOT ? plusFlags("--snapshot=Eager") : this;
  }

  /** For a node that the fleet does not reach where it binds, such as one behind a relay. */
  public LocalNodeConfig advertisedAt(String address) {
    return new LocalNodeConfig(name, ports, memoryBytes, flags, address, applicationAddress);
  }

  public LocalNodeConfig withApplicationAt(String address) {
    return new LocalNodeConfig(name, ports, memoryBytes, flags, advertisedAddress, address);
  }

  /** The gRPC address that the node binds. */
  public String grpcAddress() {
    return ports.address(Listener.CACHE_GRPC);
  }

  /** The name comes first, because it marks where a node's flags begin in a shared JVM. */
  List<String> arguments(Path dataDirectory) {
    List<String> arguments = new ArrayList<>(List.of("--name=" + name));
    arguments.addAll(ports.asFlags());
    arguments.addAll(flags);
    arguments.add("--data-dir=" + dataDirectory);
    return arguments;
  }

  CandidateNode candidate(boolean wanted) {
    return new CandidateNode(name, advertisedAddress, applicationAddress, wanted);
  }

  CandidateNode attached(String revision) {
    return new CandidateNode(name, advertisedAddress, applicationAddress, true, "", revision);
  }
}
