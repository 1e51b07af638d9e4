package dev.shoal.attached;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.io.Closer;
import com.sun.net.httpserver.HttpServer;
import dev.shoal.authority.CertificateAuthority;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.control.CandidateNode;
import dev.shoal.control.DesiredFleet;
import dev.shoal.control.FleetDriver;
import dev.shoal.control.FleetStatus;
import dev.shoal.control.MemoryFleetStore;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.node.coherence.NodeKind;
import dev.shoal.node.cores.PinningPolicy;
import dev.shoal.node.server.NodeServer;
import dev.shoal.node.server.NodeSettings;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.CertificateSubject;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.runtime.tls.PemCredentials;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import picocli.CommandLine;

/**
 * One member, attached nodes and fleet control in this process, under mutual TLS. Each listens on
 * 127.0.0.2, which stands for another pod.
 */
final class TlsFleet implements AutoCloseable {
  static final String HOST = "127.0.0.2";

  private static final Duration DAY = Duration.ofDays(1);

  private final Path directory;
  private final CertificateAuthority authority = CertificateAuthority.create(Instant.now(), DAY);
  private final Closer opened = Closer.create();
  private final List<Throwable> faults = new CopyOnWriteArrayList<>();
  private final List<CandidateNode> attached = new ArrayList<>();
  private final FleetDriver control;
  private String memberAddress;

  TlsFleet(Path directory) {
    this.directory = directory;
    control =
        new FleetDriver("test", new MemoryFleetStore(), tls(CertificateRole.CONTROL), () -> {});
    opened.register(control::close);
  }

  NodeServer startMember() throws IOException {
    InetSocketAddress anyPort = new InetSocketAddress(HOST, 0);
    NodeServer member =
        new NodeServer(
            new NodeSettings(
                "member",
                NodeKind.FLEET,
                Map.of(
                    Listener.CACHE_GRPC,
                    anyPort,
                    Listener.MEMCACHED,
                    anyPort,
                    Listener.NODE_ADMIN,
                    anyPort),
                NodeMemoryBudget.of(256 << 20),
                OptionalLong.empty(),
                0,
                PinningPolicy.DISABLED,
                false,
                directory.resolve("member"),
                null,
                tls(CertificateRole.NODE),
                Duration.ZERO),
            faults::add);
    opened.register(member::close);
    useMember(member.grpcPort());
    return member;
  }

  /** Makes the node called "member" on this port the fleet's member. */
  void useMember(int port) {
    memberAddress = HOST + ":" + port;
    updateControl();
    awaitStatus(FleetStatus::settled);
  }

  String memberAddress() {
    return memberAddress;
  }

  Path certificateFolder(String name, CertificateRole role) throws IOException {
    Path folder = Files.createDirectories(directory.resolve(name + "-tls"));
    for (Map.Entry<String, String> file : credentials(role).files().entrySet()) {
      Files.writeString(folder.resolve(file.getKey()), file.getValue());
    }
    return folder;
  }

  /** Starts an attached node, beside an application that answers every request with the name. */
  AttachedNodeServer start(String name, String fleetAddress) throws IOException {
    HttpServer application = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    application.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(200, name.length());
          exchange.getResponseBody().write(name.getBytes(StandardCharsets.UTF_8));
          exchange.close();
        });
    application.start();
    opened.register(() -> application.stop(0));
    AttachedNodeFlags flags =
        CommandLine.populateCommand(
            new AttachedNodeFlags(),
            "--name=" + name,
            "--node=" + fleetAddress,
            "--listen=" + HOST,
            "--data-dir=" + directory.resolve(name),
            "--tls-dir=" + certificateFolder(name, CertificateRole.ATTACHED),
            "--memory=" + (16 << 20),
            "--jit-warm-up=0",
            "--application=127.0.0.1:" + application.getAddress().getPort(),
            "--grpc-port=0",
            "--admin-port=0",
            "--memcached-port=0",
            "--http-port=0",
            "--peer-port=0");
    AttachedNodeServer node = new AttachedNodeServer(flags, faults::add);
    opened.register(node::close);
    return node;
  }

  /** Tells fleet control of the node, and waits until it serves. */
  void admit(String name, String revision, AttachedNodeServer node) {
    list(name, revision, node);
    awaitServing(attached.size());
  }

  void awaitServing(int count) {
    awaitStatus(status ->
        status.attached().values().stream().filter(NodeStatus::getServing).count() == count);
  }

  void list(String name, String revision, AttachedNodeServer node) {
    attached.add(
        new CandidateNode(
            name,
            HOST + ":" + node.port(Listener.CACHE_GRPC),
            HOST + ":" + node.port(Listener.SIDECAR_PEER),
            true,
            "",
            revision));
    updateControl();
  }

  CacheGrpc.CacheBlockingStub cacheAt(int port) {
    return CacheGrpc.newBlockingStub(channel(port, CertificateRole.CLIENT))
        .withDeadlineAfter(Duration.ofMinutes(2));
  }

  ManagedChannel channel(int port, CertificateRole role) {
    ManagedChannel channel =
        GrpcTransport.channel(HOST + ":" + port, tls(role).forAttachedServers()).build();
    opened.register(channel::shutdownNow);
    return channel;
  }

  @Override
  public void close() throws IOException {
    List<Throwable> whileRunning = List.copyOf(faults);
    opened.close();
    assertThat(whileRunning).isEmpty();
  }

  private void awaitStatus(Predicate<FleetStatus> condition) {
    await()
        .atMost(Duration.ofMinutes(2))
        .until(() -> control.status().filter(condition).isPresent());
  }

  private void updateControl() {
    control.update(
        new DesiredFleet(
                List.of(new CandidateNode("member", memberAddress(), "", true)),
                Consistency.CONSISTENCY_STRONG,
                "",
                PlanningSettings.getDefaultInstance(),
                true,
                Set.of())
            .withAttached(attached));
  }

  private MutualTls tls(CertificateRole role) {
    PemCredentials credentials = credentials(role);
    return MutualTls.of(() -> credentials);
  }

  private PemCredentials credentials(CertificateRole role) {
    var identity =
        new CertificateAuthority.Identity(
            new CertificateSubject("shop/cache", role), List.of("cache"));
    return authority.issue(identity, List.of(authority.certificate()), Instant.now(), DAY);
  }
}
