package dev.shoal.attached;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.ScanRequest;
import dev.shoal.cache.v1.ScannedKey;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Heartbeat;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.PeerGrpc;
import dev.shoal.fleet.v1.StreamEnded;
import dev.shoal.fleet.v1.View;
import dev.shoal.node.server.NodeServer;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.runtime.tls.CertificateRole;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AttachedNodeTest {
  private static final ByteString KEY = ByteString.copyFromUtf8("key");

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private TlsFleet fleet;
  private NodeServer member;

  @BeforeEach
  void start(@TempDir Path directory) throws IOException {
    fleet = new TlsFleet(directory);
    member = fleet.startMember();
  }

  @AfterEach
  void stop() throws IOException {
    http.close();
    fleet.close();
  }

  @Test
  void withNoFleetReadsMissAndRequestsReachThePodsOwnApplication() throws Exception {
    // The member's memcached port is open, and is no way to a fleet.
    AttachedNodeServer pod =
        fleet.start("alone", TlsFleet.HOST + ":" + member.port(Listener.MEMCACHED));

    assertThat(get(cacheOf(pod)).getResults(0).getOutcome()).isEqualTo(Outcome.OUTCOME_MISS);
    assertThat(podsThatAnswer(pod)).containsExactly("alone");
  }

  @Test
  void aNodePassesCallsOnUntilAdmittedThenHoldsCopiesAndHandsThemOverWhenItLeaves()
      throws Exception {
    AttachedNodeServer pod = fleet.start("pod", fleet.memberAddress());
    CacheGrpc.CacheBlockingStub cache = cacheOf(pod);
    patiently().ignoreExceptions().until(() -> set(cache, "one"));
    assertThat(get(cache).getNode()).isEqualTo("member");

    fleet.admit("pod", "web", pod);
    patiently().until(() -> set(cache, "two") && isLocal(cache));
    assertThat(get(cache).getNode()).isEqualTo("pod");

    ByteString onlyHere = ByteString.copyFromUtf8("only-here");
    cache.set(SetRequest.newBuilder().addEntries(Entry.newBuilder().setKey(onlyHere)).build());
    assertThat(cache.scan(ScanRequest.getDefaultInstance()).getKeysList())
        .extracting(ScannedKey::getKey)
        .containsExactlyInAnyOrder(KEY, onlyHere);

    pod.drain();
    assertThat(
            fleet
                .cacheAt(member.grpcPort())
                .get(GetRequest.newBuilder().addKeys(onlyHere).build())
                .getResults(0)
                .getOutcome())
        .isEqualTo(Outcome.OUTCOME_LOCAL);
  }

  @Test
  void requestsStayInTheirRevisionWhileValuesCrossIt() throws Exception {
    AttachedNodeServer one = fleet.start("one", fleet.memberAddress());
    AttachedNodeServer two = fleet.start("two", fleet.memberAddress());
    AttachedNodeServer canary = fleet.start("canary", fleet.memberAddress());
    fleet.list("one", "stable", one);
    fleet.list("two", "stable", two);
    fleet.list("canary", "next", canary);
    fleet.awaitServing(3);

    patiently().untilAsserted(() -> assertThat(podsThatAnswer(one)).containsExactly("one", "two"));
    assertThat(podsThatAnswer(canary)).containsExactly("canary");

    CacheGrpc.CacheBlockingStub writer = cacheOf(one);
    for (CacheGrpc.CacheBlockingStub reader : List.of(cacheOf(two), cacheOf(canary))) {
      patiently().until(() -> set(writer, "value") && get(reader).getResults(0).hasValue());
    }
  }

  @Test
  void anAttachedCertificateCannotPassOnAView() {
    View view = member.view().message();
    Member home = view.getMembers(0);
    Envelope.Builder forged =
        Envelope.newBuilder()
            .setFrom(AttachedNodes.FIRST_ID)
            .setTo(home.getId())
            .setToIncarnation(home.getIncarnation())
            .setHeartbeat(Heartbeat.newBuilder().setView(view.toBuilder().setNumber(1000)));
    int port = member.grpcPort();
    PeerGrpc.PeerStub attached = PeerGrpc.newStub(fleet.channel(port, CertificateRole.ATTACHED));

    assertThat(send(attached::send, forged.build())).isEqualTo(Status.Code.PERMISSION_DENIED);
    assertThat(send(attached::sendAsAttached, forged.build())).isEqualTo(Status.Code.OK);

    // The control loop takes envelopes in order, so a member's earlier view would have come too
    // late.
    forged.getHeartbeatBuilder().getViewBuilder().setNumber(500);
    send(PeerGrpc.newStub(fleet.channel(port, CertificateRole.NODE))::send, forged.build());
    patiently().until(() -> member.view().number() > view.getNumber());
    assertThat(member.view().number()).isBetween(500, 999);
  }

  private static Status.Code send(
      Function<StreamObserver<StreamEnded>, StreamObserver<Envelope>> method, Envelope envelope) {
    CompletableFuture<Status.Code> ended = new CompletableFuture<>();
    StreamObserver<Envelope> stream =
        method.apply(
            new StreamObserver<>() {
              @Override
              public void onNext(StreamEnded end) {}

              @Override
              public void onError(Throwable failure) {
                ended.complete(Status.fromThrowable(failure).getCode());
              }

              @Override
              public void onCompleted() {
                ended.complete(Status.Code.OK);
              }
            });
    stream.onNext(envelope);
    stream.onCompleted();
    return ended.orTimeout(1, TimeUnit.MINUTES).join();
  }

  private Set<String> podsThatAnswer(AttachedNodeServer entry) throws Exception {
    Set<String> names = new TreeSet<>();
    for (int page = 0; page < 30; page++) {
      URI url =
          URI.create(
              "http://%s:%d/page/%d"
                  .formatted(TlsFleet.HOST, entry.port(Listener.SIDECAR_HTTP), page));
      names.add(
          http.send(HttpRequest.newBuilder(url).build(), HttpResponse.BodyHandlers.ofString())
              .body());
    }
    return names;
  }

  private CacheGrpc.CacheBlockingStub cacheOf(AttachedNodeServer node) {
    return fleet.cacheAt(node.port(Listener.CACHE_GRPC));
  }

  private static GetResponse get(CacheGrpc.CacheBlockingStub cache) {
    return cache.get(GetRequest.newBuilder().addKeys(KEY).build());
  }

  private static boolean isLocal(CacheGrpc.CacheBlockingStub cache) {
    return get(cache).getResults(0).getOutcome() == Outcome.OUTCOME_LOCAL;
  }

  private static boolean set(CacheGrpc.CacheBlockingStub cache, String value) {
    Entry.Builder entry = Entry.newBuilder().setKey(KEY);
    entry.getValueBuilder().setData(ByteString.copyFromUtf8(value));
    return cache.set(SetRequest.newBuilder().addEntries(entry).build()).getStored(0);
  }

  /** On a starved machine a lease can lapse, which loses a value. A wait therefore sets it anew. */
  private static ConditionFactory patiently() {
    return await().atMost(Duration.ofMinutes(1));
  }
}
