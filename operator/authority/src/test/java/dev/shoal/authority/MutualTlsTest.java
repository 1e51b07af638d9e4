package dev.shoal.authority;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.fleet.v1.AnalyzerGrpc;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.PeerGrpc;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.CertificateSubject;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.runtime.tls.PemCredentials;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real handshakes over loopback, where 127.0.0.2 stands for another pod. */
class MutualTlsTest {
  private static final Status.Code SERVED = Status.Code.OUT_OF_RANGE;
  private static final Duration DAY = Duration.ofDays(1);
  private static final MethodDescriptor<?, ?> GET = CacheGrpc.getGetMethod();
  private static final List<MethodDescriptor<?, ?>> METHODS =
      List.of(
          GET,
          NodeControlGrpc.getWatchRoutingMethod(),
          NodeControlGrpc.getSyncMethod(),
          NodeControlGrpc.getProbeKeysMethod(),
          PeerGrpc.getSendMethod(),
          PeerGrpc.getSendAsAttachedMethod(),
          AnalyzerGrpc.getReportMethod(),
          AnalyzerGrpc.getSyncMethod());

  private final CertificateAuthority authority = CertificateAuthority.create(Instant.now(), DAY);
  private final List<Server> servers = new ArrayList<>();
  private final List<ManagedChannel> channels = new ArrayList<>();

  @AfterEach
  void stop() {
    channels.forEach(ManagedChannel::shutdownNow);
    servers.forEach(Server::shutdownNow);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          CLIENT   | Cache/Get NodeControl/WatchRouting
          NODE     | Cache/Get NodeControl/WatchRouting Peer/Send Analyzer/Report
          ATTACHED | Cache/Get NodeControl/WatchRouting Peer/SendAsAttached Analyzer/Report
          ANALYZER | Cache/Get NodeControl/WatchRouting NodeControl/ProbeKeys Analyzer/Report Analyzer/Sync
          CONTROL  | Cache/Get NodeControl/WatchRouting NodeControl/Sync Analyzer/Sync
          """)
  @Tag("A3")
  void aRoleMayCallWhatItNeedsAndNoMore(CertificateRole role, String allowed) throws Exception {
    assertThat(callable(serve("127.0.0.2", tls(CertificateRole.NODE)), tls(role)))
        .isEqualTo(allowed);
  }

  @Test
  void aCallerWithinThePodIsAClientWithNoCertificate() throws Exception {
    assertThat(callable(serve("127.0.0.1", tls(CertificateRole.NODE)), MutualTls.NONE))
        .isEqualTo("Cache/Get NodeControl/WatchRouting");
  }

  @Test
  void strangersAreRefused() throws Exception {
    String node = serve("127.0.0.2", tls(CertificateRole.NODE));
    PemCredentials otherFleet =
        issue(authority, "shop/other", CertificateRole.CLIENT, Instant.now());
    PemCredentials otherAuthority =
        issue(
            CertificateAuthority.create(Instant.now(), DAY),
            "shop/cache",
            CertificateRole.CLIENT,
            Instant.now());
    PemCredentials expired =
        issue(
            authority,
            "shop/cache",
            CertificateRole.CLIENT,
            Instant.now().minus(DAY.multipliedBy(2)));

    assertThat(call(node, tls(CertificateRole.CLIENT), GET)).isEqualTo(SERVED);
    for (MutualTls stranger :
        List.of(
            MutualTls.NONE,
            MutualTls.of(() -> otherFleet),
            MutualTls.of(() -> otherAuthority),
            MutualTls.of(() -> expired))) {
      assertThat(call(node, stranger, GET))
          .isIn(Status.Code.UNAVAILABLE, Status.Code.INTERNAL, Status.Code.UNKNOWN);
    }
  }

  @Test
  void aServerTurnsAwayAnotherFleetUnderItsOwnAuthority() {
    X509Certificate[] chain =
        PemCodec.certificates(
                issue(authority, "shop/other", CertificateRole.NODE, Instant.now()).chain())
            .toArray(X509Certificate[]::new);

    assertThatThrownBy(() -> tls(CertificateRole.NODE).trust().checkClientTrusted(chain, "EC"))
        .hasMessageContaining("not of the fleet shop/cache");
  }

  @Test
  void aClientCertificateCannotServe() throws Exception {
    assertThat(
            call(serve("127.0.0.2", tls(CertificateRole.CLIENT)), tls(CertificateRole.NODE), GET))
        .isEqualTo(Status.Code.UNAVAILABLE);
  }

  @Test
  void anAttachedPodCannotPoseAsAMember() throws Exception {
    String pod = serve("127.0.0.2", tls(CertificateRole.ATTACHED));
    MutualTls control = tls(CertificateRole.CONTROL);

    assertThat(call(pod, control, GET)).isEqualTo(Status.Code.UNAVAILABLE);
    assertThat(call(pod, control.forAttachedServers(), GET)).isEqualTo(SERVED);
  }

  @Test
  @Tag("K19")
  void newFilesAreTakenUpAndHalfWrittenOnesAreNot(@TempDir Path folder) throws Exception {
    write(folder, issue(authority, "shop/cache", CertificateRole.NODE, Instant.now()));
    String node = serve("127.0.0.2", MutualTls.in(folder));
    CertificateAuthority next = CertificateAuthority.create(Instant.now(), DAY);
    CertificateAuthority.Identity identity =
        new CertificateAuthority.Identity(
            new CertificateSubject("shop/cache", CertificateRole.NODE), List.of("cache"));
    PemCredentials renewed = next.issue(identity, List.of(next.certificate()), Instant.now(), DAY);

    Files.writeString(folder.resolve("tls.crt"), renewed.chain());
    assertThat(call(node, tls(CertificateRole.CLIENT), GET)).isEqualTo(SERVED);

    write(folder, renewed);
    assertThat(call(node, MutualTls.of(() -> renewed), GET)).isEqualTo(SERVED);
    assertThat(call(node, tls(CertificateRole.CLIENT), GET)).isEqualTo(Status.Code.UNAVAILABLE);
  }

  @Test
  void aFolderWithoutTheFilesIsNamed(@TempDir Path folder) {
    assertThatThrownBy(() -> MutualTls.in(folder))
        .hasMessageContaining(folder.resolve("tls.crt") + " is missing");
  }

  private MutualTls tls(CertificateRole role) {
    PemCredentials credentials = issue(authority, "shop/cache", role, Instant.now());
    return MutualTls.of(() -> credentials);
  }

  private PemCredentials issue(
      CertificateAuthority by, String fleet, CertificateRole role, Instant at) {
    CertificateAuthority.Identity identity =
        new CertificateAuthority.Identity(
            new CertificateSubject(fleet, role),
            role == CertificateRole.NODE || role == CertificateRole.ATTACHED
                ? List.of("cache")
                : List.of());
    return by.issue(identity, List.of(authority.certificate()), at, DAY);
  }

  private static void write(Path folder, PemCredentials credentials) throws IOException {
    for (Map.Entry<String, String> file : credentials.files().entrySet()) {
      Files.writeString(folder.resolve(file.getKey()), file.getValue());
    }
  }

  /** Every method ends at once, with a code that nothing else gives. */
  private String serve(String host, MutualTls tls) throws IOException {
    Map<String, ServerServiceDefinition.Builder> services = new HashMap<>();
    for (MethodDescriptor<?, ?> method : METHODS) {
      accept(
          services.computeIfAbsent(method.getServiceName(), ServerServiceDefinition::builder),
          method);
    }
    Server server =
        GrpcTransport.server(new InetSocketAddress(host, 0), tls)
            .addServices(
                services.values().stream().map(ServerServiceDefinition.Builder::build).toList())
            .build()
            .start();
    servers.add(server);
    return GrpcTransport.address(host, server.getPort());
  }

  private static <Q, A> void accept(
      ServerServiceDefinition.Builder service, MethodDescriptor<Q, A> method) {
    service.addMethod(
        method,
        (call, _) -> {
          call.close(SERVED.toStatus(), new Metadata());
          return new ServerCall.Listener<>() {};
        });
  }

  private String callable(String address, MutualTls tls) throws Exception {
    List<String> allowed = new ArrayList<>();
    ManagedChannel channel = connect(address, tls);
    for (MethodDescriptor<?, ?> method : METHODS) {
      Status.Code code = call(channel, method);
      assertThat(code).isIn(SERVED, Status.Code.PERMISSION_DENIED);
      if (code == SERVED) {
        allowed.add(method.getFullMethodName().replaceFirst(".*\\.", ""));
      }
    }
    return String.join(" ", allowed);
  }

  private ManagedChannel connect(String address, MutualTls tls) {
    channels.add(GrpcTransport.channel(address, tls).build());
    return channels.getLast();
  }

  private Status.Code call(String address, MutualTls tls, MethodDescriptor<?, ?> method)
      throws Exception {
    return call(connect(address, tls), method);
  }

  private static <Q, A> Status.Code call(ManagedChannel channel, MethodDescriptor<Q, A> method)
      throws Exception {
    CompletableFuture<Status.Code> code = new CompletableFuture<>();
    ClientCall<Q, A> call =
        channel.newCall(method, CallOptions.DEFAULT.withDeadlineAfter(30, TimeUnit.SECONDS));
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onClose(Status status, Metadata trailers) {
            code.complete(status.getCode());
          }
        },
        new Metadata());
    call.halfClose();
    return code.get();
  }
}
