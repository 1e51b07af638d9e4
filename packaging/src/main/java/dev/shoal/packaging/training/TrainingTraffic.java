package dev.shoal.packaging.training;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.EndWriteRequest;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.Value;
import dev.shoal.launcher.FreePorts;
import dev.shoal.launcher.ListenerPorts;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.Proxy;
import java.net.Socket;
import java.net.URI;
import java.net.URLConnection;
import java.time.Duration;
import java.util.Random;
import java.util.stream.Collectors;

/** The calls of a training run: memcached commands, gRPC calls, HTTP requests and scrapes. */
final class TrainingTraffic {
  private static final int ROUNDS = 200;
  private static final int COMMANDS_PER_ROUND = 20;
  private static final int KEYS = 2000;
  private static final int BATCH_KEYS = 10;
  private static final int TIMEOUT_MILLIS = 60_000;
  private static final String DATA = "x".repeat(200);

  private final Random random = new Random(1);
  private int hits;
  private int completedCalls;

  private TrainingTraffic() {}

  static boolean isReady(String adminAddress) {
    try {
      fetch(adminAddress, "/readyz");
      return true;
    } catch (IOException notYet) {
      return false;
    }
  }

  static void sendToNode(ListenerPorts node, MutualTls tls) throws IOException {
    new TrainingTraffic().callCache(node, node.address(Listener.CACHE_GRPC), tls);
    scrape(node.address(Listener.NODE_ADMIN));
  }

  static void sendToSidecar(ListenerPorts sidecar, MutualTls tls) throws IOException {
    // Whatever --listen says, the memcached ports and the sidecar's gRPC port are on 127.0.0.1.
    new TrainingTraffic()
        .callCache(sidecar, FreePorts.address(sidecar.port(Listener.CACHE_GRPC)), tls);
    sendPageRequests(sidecar);
    scrape(sidecar.address(Listener.SIDECAR_ADMIN));
  }

  /**
   * Its gRPC port refuses other pods' clients, and its own warm-up makes the calls within a pod.
   */
  static void sendToAttachedNode(ListenerPorts node) throws IOException {
    new TrainingTraffic().callMemcached(node);
    sendPageRequests(node);
    scrape(node.address(Listener.NODE_ADMIN));
  }

  private static void sendPageRequests(ListenerPorts router) throws IOException {
    for (int round = 0; round < ROUNDS; round++) {
      fetch(router.address(Listener.SIDECAR_HTTP), "/item/" + round + "?page=" + round % 3);
    }
  }

  private static void scrape(String adminAddress) throws IOException {
    fetch(adminAddress, "/healthz");
    fetch(adminAddress, "/metrics");
  }

  /** Throws if the fleet served so little that the profiles would mislead. */
  private void callCache(ListenerPorts ports, String grpcAddress, MutualTls tls)
      throws IOException {
    callMemcached(ports);
    ManagedChannel channel = GrpcTransport.channel(grpcAddress, tls).directExecutor().build();
    try {
      for (int round = 0; round < ROUNDS; round++) {
        callGrpc(CacheGrpc.newBlockingStub(channel));
      }
    } finally {
      channel.shutdownNow();
    }
    if (completedCalls < ROUNDS / 2) {
      throw new IllegalStateException(
          "%s served only %d of %d rounds of gRPC calls"
              .formatted(grpcAddress, completedCalls, ROUNDS));
    }
  }

  private void callMemcached(ListenerPorts ports) throws IOException {
    int port = ports.port(Listener.MEMCACHED);
    try (Socket socket = new Socket(FreePorts.HOST, port)) {
      socket.setSoTimeout(TIMEOUT_MILLIS);
      BufferedReader replies =
          new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII));
      for (int round = 0; round < ROUNDS; round++) {
        sendPipeline(socket, replies);
      }
    }
    if (hits < ROUNDS) {
      throw new IllegalStateException(
          "port %d served only %d memcached hits".formatted(port, hits));
    }
  }

  /** Sends a pipeline of commands. The answer to {@code version} marks the end of its replies. */
  private void sendPipeline(Socket socket, BufferedReader replies) throws IOException {
    StringBuilder commands = new StringBuilder();
    for (int i = 0; i < COMMANDS_PER_ROUND; i++) {
      commands.append(
          switch (random.nextInt(10)) {
            case 0, 1, 2 -> "set %s 0 600 %d\r\n%s".formatted(key(), DATA.length(), DATA);
            case 3 -> "delete " + key();
            case 4 ->
                random
                    .ints(BATCH_KEYS, 0, KEYS)
                    .mapToObj(number -> "item:" + number)
                    .collect(Collectors.joining(" ", "get ", ""));
            default -> "get " + key();
          });
      commands.append("\r\n");
    }
    socket.getOutputStream().write((commands + "version\r\n").getBytes(US_ASCII));
    for (String line = replies.readLine(); line != null; line = replies.readLine()) {
      if (line.startsWith("VERSION")) {
        return;
      }
      hits += line.startsWith("VALUE") ? 1 : 0;
    }
    throw new EOFException("the memcached port closed the connection");
  }

  private void callGrpc(CacheGrpc.CacheBlockingStub stub) {
    CacheGrpc.CacheBlockingStub cache = stub.withDeadlineAfter(Duration.ofMillis(TIMEOUT_MILLIS));
    ByteString key = ByteString.copyFromUtf8(key());
    Value value = Value.newBuilder().setData(ByteString.copyFromUtf8(DATA)).build();
    LeasedKey.Builder leased = LeasedKey.newBuilder().setKey(key).setValue(value);
    try {
      cache.delete(DeleteRequest.newBuilder().addKeys(key).build());
      GetRequest get = GetRequest.newBuilder().addKeys(key).setLease(true).build();
      leased.setLease(cache.get(get).getResults(0).getLease());
      cache.fill(FillRequest.newBuilder().addEntries(leased).build());
      leased.setLease(
          cache.beginWrite(BeginWriteRequest.newBuilder().addKeys(key).build()).getLeases(0));
      cache.endWrite(EndWriteRequest.newBuilder().addEntries(leased).build());
      cache.set(
          SetRequest.newBuilder()
              .addEntries(Entry.newBuilder().setKey(key).setValue(value))
              .build());
      completedCalls++;
    } catch (StatusRuntimeException e) {
      // A cold fleet on a busy machine may time a call out. The caller checks that most complete.
      System.err.println("A training call failed: " + e.getMessage());
    }
  }

  private String key() {
    return "item:" + random.nextInt(KEYS);
  }

  private static void fetch(String address, String path) throws IOException {
    URLConnection connection =
        URI.create("http://" + address + path).toURL().openConnection(Proxy.NO_PROXY);
    connection.setConnectTimeout(TIMEOUT_MILLIS);
    connection.setReadTimeout(TIMEOUT_MILLIS);
    try (InputStream body = connection.getInputStream()) {
      body.readAllBytes();
    }
  }
}
