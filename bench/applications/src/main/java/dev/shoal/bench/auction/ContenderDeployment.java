package dev.shoal.bench.auction;

import static java.util.Objects.requireNonNull;

import dev.shoal.bench.auction.members.SiteReplicas;
import dev.shoal.bench.auction.members.SiteReplicas.Kind;
import dev.shoal.bench.auction.members.SiteReplicas.Ports;
import dev.shoal.bench.speed.ServerProcess;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One contender's running processes: the members, their cache and the proxy before them. */
final class ContenderDeployment implements AutoCloseable {
  private static final int MEMBERS = 4;
  private static final int MEMCACHED_PAGE_BYTES = 1 << 20;
  private static final int LARGEST_OBJECT_BYTES = 512;
  private static final long NODE_BYTES = 256L << 20;
  private static final List<String> QUICK_COMPILER = List.of("-Xmx512m", "-XX:TieredStopAtLevel=1");

  private final ContenderProcesses programs;
  private final int objectsPerMember;
  private final List<Ports> members = new ArrayList<>();
  private final int port = ServerProcess.freePort();
  private @Nullable Process site;
  private @Nullable Process control;
  private String strategy = "None";

  ContenderDeployment(ContenderProcesses programs, int objectsPerMember) {
    this.objectsPerMember = objectsPerMember;
    this.programs = programs;
  }

  void start(Kind kind, DelayingRelay wire, String jdbcUrl) throws Exception {
    for (int i = 0; i < MEMBERS; i++) {
      int cache = ServerProcess.freePort();
      members.add(new Ports(ServerProcess.freePort(), cache, wire.to(cache)));
    }
    if (kind == Kind.SHOAL) {
      startFleet();
    } else if (kind == Kind.MEMCACHED) {
      startMemcached();
    }
    List<String> arguments = new ArrayList<>(List.of(kind.name(), jdbcUrl, "" + objectsPerMember));
    members.forEach(member -> arguments.add(member.asArgument()));
    site = programs.startClass("site", List.of("-Xms1g", "-Xmx1g"), SiteReplicas.class, arguments);
    programs.awaitPort(members.getLast().http());
    if (kind != Kind.SHOAL) {
      startHaproxy(kind == Kind.HAZELCAST ? "uri whole" : "roundrobin");
    }
    programs.awaitPort(port);
  }

  /** Where visitors come in. */
  int port() {
    return port;
  }

  ContenderProcesses programs() {
    return programs;
  }

  long statements() throws IOException {
    return Long.parseLong(ContenderProcesses.ask(requireNonNull(site), ""));
  }

  void turnPlanningOn() {
    strategy = "Auto";
  }

  /** Null for a rival. */
  ControlProcess.@Nullable Standing standing() throws IOException {
    return control == null
        ? null
        : ControlProcess.Standing.parse(ContenderProcesses.ask(control, strategy));
  }

  @Override
  public void close() {
    programs.close();
  }

  /** With one size of chunk, its memory is as many objects as the others', whatever their sizes. */
  private void startMemcached() throws Exception {
    int pages = Math.ceilDiv(objectsPerMember * LARGEST_OBJECT_BYTES, MEMCACHED_PAGE_BYTES);
    int chunk = MEMCACHED_PAGE_BYTES / Math.ceilDiv(objectsPerMember, pages) / 8 * 8;
    for (Ports member : members) {
      String command =
          "memcached -u nobody -l 127.0.0.1 -U 0 -t 1 -I 512k -m %d -o slab_sizes=%d -p %d"
              .formatted(pages, chunk, member.near());
      programs.start("cache", List.of(command.split(" ")));
      programs.awaitPort(member.near());
    }
  }

  private void startHaproxy(String balance) throws IOException {
    StringBuilder config =
        new StringBuilder(
            """
            global
              nbthread 1
              maxconn 1000
            listen site
              mode http
              bind 127.0.0.1:%d
              balance %s
              hash-type consistent
              http-reuse always
              option forwardfor
              timeout client 60s
              timeout server 60s
              timeout connect 10s
            """
                .formatted(port, balance));
    members.forEach(one -> config.append("  server m%1$d 127.0.0.1:%1$d\n".formatted(one.http())));
    Path file = Files.writeString(programs.folder().resolve("haproxy.cfg"), config);
    programs.start("proxy", List.of("haproxy", "-f", file.toString()));
  }

  private void startFleet() throws Exception {
    List<String> candidates = new ArrayList<>(List.of(address(startAnalyzer())));
    List<String> sidecar = new ArrayList<>(List.of("--http-port=" + port));
    List<String> nodes = new ArrayList<>();
    for (Ports member : members) {
      String name = "auction-" + members.indexOf(member);
      nodes.addAll(nodeFlags(name, member.near(), programs.memory().resolve(name)));
      candidates.addAll(List.of(name, address(member.far()), address(member.http())));
      sidecar.add("--node=" + address(member.near()));
    }
    programs.startClass(
        "cache", NodeMemoryBudget.of(MEMBERS * NODE_BYTES).jvmFlags(), SharedJvmNodes.class, nodes);
    control = programs.startClass("planning", QUICK_COMPILER, ControlProcess.class, candidates);
    programs.await("the fleet", () -> requireNonNull(standing()).serving());
    programs.startJar("proxy", List.of("-Xmx192m"), "shoal-lb-sidecar.jar", sidecar);
  }

  private List<String> nodeFlags(String name, int grpc, Path data) {
    return List.of(
        "--name=" + name,
        "--listen=127.0.0.1",
        "--grpc-port=" + grpc,
        "--memcached-port=" + ServerProcess.freePort(),
        "--admin-port=" + ServerProcess.freePort(),
        "--memory=" + NODE_BYTES,
        "--capacity-items=" + objectsPerMember,
        "--data-dir=" + data);
  }

  private int startAnalyzer() throws IOException {
    int grpc = ServerProcess.freePort();
    List<String> flags =
        List.of(
            "-Xmx320m",
            "-Dshoal.listen=127.0.0.1",
            "-Dshoal.grpc-port=" + grpc,
            "-Dshoal.http-port=" + ServerProcess.freePort(),
            "-Dshoal.hazelcast-port=" + ServerProcess.freePort(),
            "-Dshoal.cluster-name=auction");
    programs.startJar("planning", flags, "analyzer/quarkus-run.jar", List.of());
    return grpc;
  }

  private static String address(int port) {
    return "127.0.0.1:" + port;
  }
}
