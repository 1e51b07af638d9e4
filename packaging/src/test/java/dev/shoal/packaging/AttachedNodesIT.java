package dev.shoal.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.net.HostAndPort;
import com.google.protobuf.ByteString;
import com.sun.net.httpserver.HttpServer;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ProcessBuilder.Redirect;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Runs {@code shoal up --attached 2}, with an application beside each attached node. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class AttachedNodesIT {
  private static final Duration AWAIT_TIMEOUT = Duration.ofMinutes(4);
  private static final String MANIFEST =
      """
      apiVersion: cache.shoal.dev/v1alpha1
      kind: CacheCluster
      metadata: {name: shop}
      spec: {replicas: 1, node: {memory: 192Mi}, attach: {memory: 16Mi, jitWarmUpSeconds: 0}}
      """;

  private final ObjectMapper json = new ObjectMapper();
  private final List<HttpServer> applications = new ArrayList<>();
  private Path directory;
  private Process up;
  private JsonNode fleet;

  @BeforeAll
  void startTheFleet(@TempDir Path scratch) throws IOException {
    directory = scratch;
    Files.writeString(directory.resolve("cluster.yaml"), MANIFEST);
    up =
        shoal(
            "up -f cluster.yaml --state state --attached 2 --upstream %s --upstream %s"
                .formatted(applicationThatSays("a"), applicationThatSays("b")));
    Path file = directory.resolve("state/fleet.json");
    await().atMost(AWAIT_TIMEOUT).until(() -> !up.isAlive() || Files.exists(file));
    fleet = json.readTree(file.toFile());
  }

  @AfterAll
  void stopTheFleet() throws InterruptedException {
    applications.forEach(application -> application.stop(0));
    up.destroy();
    up.waitFor();
  }

  @Test
  void whatOneNodeWritesAnotherComesToReadLocallyAndNeverStale() throws IOException {
    ManagedChannel reader = GrpcTransport.channel(fleet.at("/attached/1/grpc").asText()).build();
    HostAndPort writer = HostAndPort.fromString(fleet.at("/attached/0/memcached").asText());
    try (Socket memcached = new Socket(writer.getHost(), writer.getPort())) {
      for (int version = 10; version < 30; version++) {
        String value = String.valueOf(version);
        memcached.getOutputStream().write(("set k 0 0 2\r\n" + value + "\r\n").getBytes(UTF_8));
        assertThat(memcached.getInputStream().readNBytes(8)).asString(UTF_8).startsWith("STORED");

        await()
            .pollDelay(Duration.ZERO)
            .pollInterval(Duration.ofMillis(10))
            .atMost(AWAIT_TIMEOUT)
            .until(() -> readExpecting(reader, value) == Outcome.OUTCOME_LOCAL);
      }
    } finally {
      reader.shutdownNow();
    }
  }

  @Test
  void aUrlReachesTheSameApplicationThroughEitherNode() {
    await()
        .atMost(AWAIT_TIMEOUT)
        .untilAsserted(() ->
            assertThat(servers("/attached/0/http"))
                .contains("a", "b")
                .isEqualTo(servers("/attached/1/http")));
  }

  @Test
  void theStatusAndTheDashboardShowThem() throws Exception {
    assertThat(json.readTree(shoal("status --state state -o json").getInputStream()))
        .extracting(status -> status.at("/clusters/0/attached").toString())
        .isEqualTo("{\"pods\":2,\"serving\":2}");

    String overview = fleet.at("/analyzer/url").asText() + "/dashboard/overview";
    await()
        .atMost(AWAIT_TIMEOUT)
        .until(() -> json.readTree(fetch(overview)).at("/pools/0/reporting").asInt() == 2);
  }

  /** A miss is allowed, as it always is in a cache, but no value other than the given one. */
  private static Outcome readExpecting(ManagedChannel node, String value) {
    GetRequest request = GetRequest.newBuilder().addKeys(ByteString.copyFromUtf8("k")).build();
    GetResult result = CacheGrpc.newBlockingStub(node).get(request).getResults(0);
    if (result.getOutcome() != Outcome.OUTCOME_MISS) {
      assertThat(result.getValue().getData().toStringUtf8()).isEqualTo(value);
    }
    return result.getOutcome();
  }

  /** Returns which application serves each of some URLs that are sent to the given address. */
  private List<String> servers(String addressInFleetFile) throws IOException {
    List<String> servers = new ArrayList<>();
    for (int page = 0; page < 12; page++) {
      servers.add(fetch("http://" + fleet.at(addressInFleetFile).asText() + "/" + page));
    }
    return servers;
  }

  private static String fetch(String url) throws IOException {
    try (InputStream body = URI.create(url).toURL().openStream()) {
      return new String(body.readAllBytes(), UTF_8);
    }
  }

  private String applicationThatSays(String name) throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(200, name.length());
          exchange.getResponseBody().write(name.getBytes(UTF_8));
          exchange.close();
        });
    server.start();
    applications.add(server);
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  private Process shoal(String arguments) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of("../bin/shoal").toAbsolutePath().toString());
    command.addAll(List.of(arguments.split(" ")));
    return new ProcessBuilder(command)
        .directory(directory.toFile())
        .redirectError(Redirect.INHERIT)
        .start();
  }
}
