package dev.shoal.node.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.control.CandidateNode;
import dev.shoal.control.DesiredFleet;
import dev.shoal.control.FleetDriver;
import dev.shoal.control.FleetStatus;
import dev.shoal.control.MemoryFleetStore;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Invalidation;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.node.coherence.NodeKind;
import dev.shoal.node.cores.PinningPolicy;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Real nodes and the real control driver in this process, talking over loopback. */
public final class LoopbackFleet implements AutoCloseable {
  private static final InetSocketAddress ANY_PORT = new InetSocketAddress("127.0.0.1", 0);

  /** How long after a write a read in Eventual mode may still return the old value. */
  private static final Duration MAX_STALENESS = Duration.ofSeconds(3);

  private final List<NodeServer> nodes = new ArrayList<>();
  private final List<ManagedChannel> channels = new ArrayList<>();
  private final List<CandidateNode> candidates = new ArrayList<>();
  private final List<Throwable> faults = new CopyOnWriteArrayList<>();
  private final FleetDriver control =
      new FleetDriver("test", new MemoryFleetStore(), MutualTls.NONE, () -> {});
  private final Path directory;
  private final int cores;
  private final Consistency mode;

  public LoopbackFleet(int size, Path directory) throws IOException {
    this(size, 2, directory);
  }

  LoopbackFleet(int size, int cores, Path directory) throws IOException {
    this(size, cores, Consistency.CONSISTENCY_STRONG, directory);
  }

  public LoopbackFleet(int size, int cores, Consistency mode, Path directory) throws IOException {
    this(size, cores, mode, directory, port -> GrpcTransport.address("127.0.0.1", port));
  }

  /** {@code addressOfPort} gives the address by which the others reach the node on a gRPC port. */
  public LoopbackFleet(
      int size, int cores, Consistency mode, Path directory, IntFunction<String> addressOfPort)
      throws IOException {
    this.mode = mode;
    this.directory = directory;
    this.cores = cores;
    for (int i = 0; i < size; i++) {
      nodes.add(start(i, ANY_PORT));
      String address = addressOfPort.apply(node(i).grpcPort());
      channels.add(GrpcTransport.channel(address).build());
      candidates.add(new CandidateNode("node-" + i, address, "", true));
    }
    useAnalyzer("");
    awaitStatus(status -> status.settled() && status.view().getMembersCount() == size);
    warmUp();
  }

  /** Stops the node with no drain, and starts another on its port and its memory. */
  public void restart(int number) throws IOException {
    InetSocketAddress address = new InetSocketAddress("127.0.0.1", node(number).grpcPort());
    node(number).close();
    nodes.set(number, start(number, address));
  }

  /** Sends memcached lines on a connection of their own, and returns all that comes back. */
  String talk(int node, String... lines) throws IOException {
    try (Socket socket = connect(node)) {
      socket.getOutputStream().write(lines(lines).getBytes(ISO_8859_1));
      socket.shutdownOutput();
      return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    }
  }

  /**
   * Checks that reads show the writes made so far, as soon as the mode promises it. That is at
   * once, except in Eventual mode, where only a read that begins 3 seconds later must show them.
   */
  void assertVisible(Runnable readAndAssert) {
    long graceNanos = mode == Consistency.CONSISTENCY_EVENTUAL ? MAX_STALENESS.toNanos() : 0;
    long promisedAt = System.nanoTime() + graceNanos;
    await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .atMost(Duration.ofMinutes(2))
        .until(() -> {
          boolean mayBeStale = System.nanoTime() - promisedAt < 0;
          try {
            readAndAssert.run();
            return true;
          } catch (AssertionError stale) {
            if (mayBeStale) {
              return false;
            }
            throw stale;
          }
        });
  }

  Socket connect(int node) throws IOException {
    Socket socket = new Socket("127.0.0.1", node(node).port(Listener.MEMCACHED));
    socket.setSoTimeout(60_000);
    return socket;
  }

  RespClient redis(int node) throws IOException {
    return new RespClient(node(node).port(Listener.REDIS));
  }

  /** Has fleet control drain a node, or take it back. */
  void setWanted(int node, boolean wanted) {
    String address = GrpcTransport.address("127.0.0.1", node(node).grpcPort());
    candidates.set(node, new CandidateNode("node-" + node, address, "", wanted));
    useAnalyzer("");
  }

  static String lines(String... lines) {
    return String.join("\r\n", lines) + "\r\n";
  }

  /** The value of each series whose line starts so. */
  public double[] metric(int node, String start) throws IOException {
    URI page = URI.create("http://127.0.0.1:" + node(node).port(Listener.NODE_ADMIN) + "/metrics");
    try (InputStream in = page.toURL().openStream()) {
      return new String(in.readAllBytes(), ISO_8859_1)
          .lines()
          .filter(line -> line.startsWith(start))
          .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
          .toArray();
    }
  }

  private NodeServer start(int number, InetSocketAddress grpc) throws IOException {
    String name = "node-" + number;
    NodeSettings settings =
        new NodeSettings(
            name,
            NodeKind.FLEET,
            Map.of(
                Listener.CACHE_GRPC,
                grpc,
                Listener.MEMCACHED,
                ANY_PORT,
                Listener.REDIS,
                ANY_PORT,
                Listener.NODE_ADMIN,
                ANY_PORT),
            NodeMemoryBudget.of(320 << 20),
            OptionalLong.empty(),
            cores,
            PinningPolicy.DISABLED,
            true,
            directory.resolve(name),
            mode == Consistency.CONSISTENCY_SNAPSHOT ? Invalidation.INVALIDATION_EAGER : null,
            MutualTls.NONE,
            Duration.ZERO);
    return new NodeServer(settings, faults::add);
  }

  /**
   * The first calls between nodes load classes and connect, which can outlast a read's deadline.
   */
  private void warmUp() {
    List<ByteString> keys =
        IntStream.range(0, 32).mapToObj(i -> ByteString.copyFromUtf8("warm:" + i)).toList();
    SetRequest.Builder set = SetRequest.newBuilder();
    keys.forEach(key -> set.addEntriesBuilder().setKey(key));
    for (int node = 0; node < nodes.size(); node++) {
      cache(node).set(set.build());
      cache((node + 1) % nodes.size()).get(GetRequest.newBuilder().addAllKeys(keys).build());
      cache(node).delete(DeleteRequest.newBuilder().addAllKeys(keys).build());
    }
  }

  void useAnalyzer(String address) {
    PlanningSettings planning = PlanningSettings.newBuilder().setStrategy("Auto").build();
    control.update(
        new DesiredFleet(List.copyOf(candidates), mode, address, planning, true, Set.of()));
  }

  void awaitStatus(Predicate<FleetStatus> condition) {
    await()
        .atMost(Duration.ofMinutes(2))
        .until(() -> control.status().filter(condition).isPresent());
  }

  public NodeServer node(int number) {
    return nodes.get(number);
  }

  ManagedChannel channel(int number) {
    return channels.get(number);
  }

  CacheGrpc.CacheBlockingStub cache(int number) {
    return CacheGrpc.newBlockingStub(channel(number)).withDeadlineAfter(Duration.ofMinutes(1));
  }

  @Override
  public void close() {
    List<Throwable> whileRunning = List.copyOf(faults);
    control.close();
    channels.forEach(ManagedChannel::shutdownNow);
    nodes.forEach(NodeServer::close);
    assertThat(whileRunning).isEmpty();
  }
}
