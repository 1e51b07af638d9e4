package dev.shoal.cli.fleet;

import static dev.shoal.cli.process.FreePorts.HOST;
import static dev.shoal.cli.process.FreePorts.address;

import dev.shoal.cli.process.FreePorts;
import dev.shoal.cli.process.InstalledPrograms;
import dev.shoal.control.CandidateNode;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.spec.NodeFlags;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/** The names, ports and command lines of a local fleet. A program keeps them when it restarts. */
final class LocalFleetLayout {
  private record ServingPorts(int grpc, int memcached, int admin) {
    static ServingPorts free() {
      return new ServingPorts(FreePorts.next(), FreePorts.next(), FreePorts.next());
    }
  }

  private final InstalledPrograms installation;
  private final LocalFleetSpec fleet;
  private final List<ServingPorts> nodes;
  private final ServingPorts sidecar = ServingPorts.free();
  private final int sidecarHttp = FreePorts.next();
  private final int analyzerGrpc = FreePorts.next();
  private final int analyzerHttp = FreePorts.next();
  private final int analyzerHazelcast = FreePorts.next();

  LocalFleetLayout(InstalledPrograms installation, LocalFleetSpec fleet) {
    this.installation = installation;
    this.fleet = fleet;
    nodes = IntStream.range(0, fleet.spec().replicas()).mapToObj(_ -> ServingPorts.free()).toList();
  }

  int nodes() {
    return nodes.size();
  }

  String nodeName(int node) {
    return fleet.name() + "-" + node;
  }

  CandidateNode candidate(int node) {
    String upstream = fleet.upstreams().isEmpty() ? "" : fleet.upstreams().get(node);
    return new CandidateNode(nodeName(node), address(nodes.get(node).grpc()), upstream, true);
  }

  String analyzerAddress() {
    return address(analyzerGrpc);
  }

  String sidecarAdminAddress() {
    return address(sidecar.admin());
  }

  FleetAddresses addresses(IntToLongFunction pidOfNode) {
    List<FleetAddresses.Node> listed = new ArrayList<>();
    for (int node = 0; node < nodes.size(); node++) {
      ServingPorts ports = nodes.get(node);
      listed.add(
          new FleetAddresses.Node(
              nodeName(node),
              pidOfNode.applyAsLong(node),
              address(ports.grpc()),
              address(ports.memcached()),
              address(ports.admin())));
    }
    return new FleetAddresses(
        listed,
        new FleetAddresses.Sidecar(
            address(sidecarHttp), address(sidecar.grpc()), address(sidecar.memcached())),
        new FleetAddresses.Analyzer("http://" + address(analyzerHttp)));
  }

  List<String> nodeCommand(int node, Path dataDirectory) {
    List<String> arguments = new ArrayList<>(flags(nodes.get(node)));
    arguments.addAll(NodeFlags.of(fleet.node(), fleet.spec().consistency()));
    arguments.add("--name=" + nodeName(node));
    arguments.add("--data-dir=" + dataDirectory);
    arguments.add("--drain-timeout=0");
    List<String> jvmFlags = NodeMemoryBudget.of(fleet.node().memoryBytes()).jvmFlags();
    return installation.command("shoal-cache-node.jar", jvmFlags, arguments);
  }

  List<String> sidecarCommand() {
    List<String> arguments = new ArrayList<>(flags(sidecar));
    arguments.add("--http-port=" + sidecarHttp);
    nodes.forEach(node -> arguments.add("--node=" + address(node.grpc())));
    List<String> jvmFlags = List.of("-Xmx192m", "-XX:+UseSerialGC", "-XX:+ExitOnOutOfMemoryError");
    return installation.command("shoal-lb-sidecar.jar", jvmFlags, arguments);
  }

  List<String> analyzerCommand() {
    List<String> jvmFlags =
        List.of(
            "-Xmx512m",
            "-XX:+UseSerialGC",
            "-XX:+ExitOnOutOfMemoryError",
            // Most of its work is starting up, which the optimising compiler only slows.
            "-XX:TieredStopAtLevel=1",
            "-Dshoal.listen=" + HOST,
            "-Dshoal.grpc-port=" + analyzerGrpc,
            "-Dshoal.http-port=" + analyzerHttp,
            "-Dshoal.hazelcast-port=" + analyzerHazelcast,
            "-Dshoal.cluster-name=" + fleet.name());
    return installation.command("analyzer/quarkus-run.jar", jvmFlags, List.of());
  }

  private static List<String> flags(ServingPorts ports) {
    return List.of(
        "--listen=" + HOST,
        "--grpc-port=" + ports.grpc(),
        "--memcached-port=" + ports.memcached(),
        "--admin-port=" + ports.admin());
  }
}
