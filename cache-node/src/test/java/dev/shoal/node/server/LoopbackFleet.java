package dev.shoal.node.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.control.Candidate;
import dev.shoal.control.DesiredFleet;
import dev.shoal.control.FleetDriver;
import dev.shoal.control.FleetStatus;
import dev.shoal.control.MemoryFleetStore;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.node.cores.PinningPolicy;
import dev.shoal.protocol.transport.Grpc;
import dev.shoal.protocol.transport.NodeMemory;
import dev.shoal.protocol.trust.Tls;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Real nodes and the real control driver in this process, talking over loopback. */
public final class LoopbackFleet implements AutoCloseable {
  private static final InetSocketAddress ANY_PORT = new InetSocketAddress("127.0.0.1", 0);

  private final List<NodeServer> nodes = new ArrayList<>();
  private final List<ManagedChannel> channels = new ArrayList<>();
  private final List<Candidate> candidates = new ArrayList<>();
  private final List<Throwable> faults = new CopyOnWriteArrayList<>();
  private final FleetDriver control = new FleetDriver("test", new MemoryFleetStore(), () -> {});

  public LoopbackFleet(int size, Path directory) throws IOException {
    for (int i = 0; i < size; i++) {
      String name = "node-" + i;
      NodeSettings settings =
          new NodeSettings(
              name,
              ANY_PORT,
              ANY_PORT,
              ANY_PORT,
              NodeMemory.of(320 << 20),
              OptionalLong.empty(),
              2,
              PinningPolicy.DISABLED,
              directory.resolve(name),
              Tls.NONE);
      NodeServer node = new NodeServer(settings, faults::add);
      String address = Grpc.address("127.0.0.1", node.grpcPort());
      nodes.add(node);
      channels.add(Grpc.channel(address).build());
      candidates.add(new Candidate(name, address, "", true));
    }
    useAnalyzer("");
    awaitStatus(status -> status.settled() && status.view().getMembersCount() == size);
    warmUp();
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
        new DesiredFleet(
            candidates, Consistency.CONSISTENCY_STRONG, address, planning, true, Set.of()));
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
