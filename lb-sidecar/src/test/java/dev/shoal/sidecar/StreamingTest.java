package dev.shoal.sidecar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.fleet.v1.HttpRules;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.RequestTypeRule;
import dev.shoal.fleet.v1.Routing;
import dev.shoal.fleet.v1.WatchRoutingRequest;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.HostAndPort;
import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StreamingTest {

  /** Well above what four socket buffers hold. */
  private static final long MAX_HELD_BYTES = 128 << 20;

  /** A proxy without back-pressure would take all of this, and so hold too much. */
  private static final long BODY_BYTES = 2 * MAX_HELD_BYTES;

  private static final Duration TIMEOUT = Duration.ofMinutes(2);

  @RegisterExtension final SidecarHarness harness = new SidecarHarness();

  @Test
  @Tag("P3")
  void aSlowReaderHoldsBackAHugeBodyInEitherDirection() throws Exception {
    SidecarHarness.Application application = harness.application();
    RawConnection client = harness.client(sidecarBefore(application.address()));

    client.send("PUT / HTTP/1.1\nHost: h\nContent-Length: " + BODY_BYTES + "\n\n");
    AtomicLong uploaded = flood(client);
    RawConnection upstream = harness.accept(application);
    assertHeldBackThenDelivered(uploaded, upstream);

    upstream.send("HTTP/1.1 200 OK\nContent-Length: " + BODY_BYTES + "\n\n");
    assertHeldBackThenDelivered(flood(upstream), client);
  }

  @Test
  void grpcCallsKeepTheirMessagesStatusesAndStreams() throws IOException {
    FakeNode server = harness.node("server");
    SidecarServer sidecar = sidecarBefore(server.address());
    ManagedChannel channel =
        GrpcTransport.channel("127.0.0.1:" + sidecar.port("--http-port")).build();
    harness.<AutoCloseable>own(channel::shutdownNow);
    var cache = CacheGrpc.newBlockingStub(channel).withDeadlineAfter(TIMEOUT);

    GetRequest large =
        GetRequest.newBuilder().addKeys(ByteString.copyFrom(new byte[1 << 20])).build();
    assertThat(cache.get(large).getNode()).isEqualTo("server");
    assertThatThrownBy(() -> cache.delete(DeleteRequest.getDefaultInstance()))
        .hasMessage("UNAVAILABLE: no majority");

    Iterator<Routing> stream =
        NodeControlGrpc.newBlockingStub(channel)
            .withDeadlineAfter(TIMEOUT)
            .watchRouting(WatchRoutingRequest.getDefaultInstance());
    stream.next();
    server.publish(SampleFleets.view(7), PlanTable.NONE);
    assertThat(stream.next().getView().getNumber()).isEqualTo(7);

    channel.shutdownNow();
    SidecarHarness.awaitAdmin(sidecar, "/route?url=/", " 0 in flight");
  }

  @Test
  void http2IsPassedOnAsHttp11() throws IOException {
    SidecarHarness.Application application = harness.application();
    int port = sidecarBefore(application.address()).port("--http-port");
    CompletableFuture<String> body =
        http2Client()
            .request(HttpMethod.POST, port, "127.0.0.1", "/form")
            .compose(request ->
                request
                    .putHeader("cookie", List.<String>of("a=1", "b=2"))
                    .setChunked(true)
                    .send("hi")
                    .compose(HttpClientResponse::body))
            .map(Object::toString)
            .toCompletionStage()
            .toCompletableFuture();

    RawConnection upstream = harness.accept(application);
    assertThat(upstream.readThrough("\n2\nhi\n0\n\n"))
        .startsWith("POST /form HTTP/1.1\n")
        .contains("host: 127.0.0.1:" + port + "\n", "cookie: a=1; b=2\n");
    upstream.send("HTTP/1.1 200 OK\nTransfer-Encoding: chunked\n\n2\nok\n0\n\n");
    assertThat(body).succeedsWithin(TIMEOUT).isEqualTo("ok");
  }

  @ParameterizedTest
  @CsvSource({"/me, cookie:id", "/site, header:host"})
  void rulesFindSplitCookiesAndTheHostInHttp2(String path, String source) throws IOException {
    SidecarHarness.Application application = harness.application();
    FakeNode node = harness.node("a");
    HttpRules.Builder rules =
        HttpRules.newBuilder()
            .addRequestTypes(RequestTypeRule.newBuilder().setPathPrefix("/me").setCookie("id"))
            .addRequestTypes(RequestTypeRule.newBuilder().setPathPrefix("/site").setHeader("Host"));
    node.publish(SampleFleets.view(1).toBuilder().setHttpRules(rules).build(), PlanTable.NONE);
    SidecarServer sidecar =
        harness.sidecar(
            "--http-port 0 --node " + node.address() + " --application " + application.address());
    SidecarHarness.awaitAdmin(sidecar, "/", "view: 1");

    http2Client()
        .request(HttpMethod.GET, sidecar.port("--http-port"), "127.0.0.1", path)
        .compose(request ->
            request
                .authority(HostAndPort.create("abc", -1))
                .putHeader("cookie", List.<String>of("a=1", "id=abc"))
                .send());

    assertThat(harness.accept(application).head())
        .contains("x-shoal-request: " + source + "=#ba7816bf8f01cfea\n");
  }

  private HttpClient http2Client() {
    Vertx vertx = Vertx.vertx();
    harness.<AutoCloseable>own(vertx::close);
    HttpClient client =
        vertx.createHttpClient(
            new HttpClientOptions()
                .setProtocolVersion(HttpVersion.HTTP_2)
                .setHttp2ClearTextUpgrade(false));
    // Vert.x closes a client that is no longer referenced, even with a request in flight.
    harness.<AutoCloseable>own(client::close);
    return client;
  }

  private SidecarServer sidecarBefore(String application) throws IOException {
    return harness.sidecar(
        "--http-port 0 --node " + harness.node("a").address() + " --application " + application);
  }

  /** Writes a body as fast as it is taken. */
  private static AtomicLong flood(RawConnection writer) {
    AtomicLong written = new AtomicLong();
    byte[] block = new byte[1 << 16];
    Thread.startVirtualThread(
        new FutureTask<>(() -> {
          while (written.get() < BODY_BYTES) {
            writer.socket().getOutputStream().write(block);
            written.addAndGet(block.length);
          }
          return true;
        }));
    return written;
  }

  private static void assertHeldBackThenDelivered(AtomicLong written, RawConnection reader)
      throws IOException {
    reader.head();
    AtomicLong seen = new AtomicLong(-1);
    await().atMost(TIMEOUT).until(() -> seen.getAndSet(written.get()) == written.get());
    byte[] block = new byte[1 << 16];
    for (long read = 0; read < BODY_BYTES; read += block.length) {
      assertThat(written.get() - read).isLessThan(MAX_HELD_BYTES);
      assertThat(reader.socket().getInputStream().readNBytes(block, 0, block.length))
          .isEqualTo(block.length);
    }
  }
}
