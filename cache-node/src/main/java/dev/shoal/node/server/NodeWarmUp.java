package dev.shoal.node.server;

import com.google.common.io.Closer;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Counters;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeOrders;
import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.fleet.v1.View;
import dev.shoal.frontend.tcp.TcpServer;
import dev.shoal.frontend.warmup.JitWarmUp;
import dev.shoal.frontend.warmup.WarmUpClient;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.coherence.NodeKind;
import dev.shoal.node.cores.PinningPolicy;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.Server;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/**
 * A throwaway fleet of two tiny nodes in this process, and made-up traffic for it. It runs the code
 * that the real node runs, in the same mode and under the same TLS.
 */
final class NodeWarmUp implements JitWarmUp.Traffic {
  private static final long CACHE_BYTES = 2 << 20;
  private static final long CAPACITY_ITEMS = 512;
  private static final int NODES = 2;

  private final List<NodeDataPlane> nodes = new ArrayList<>();
  private final List<Server> servers = new ArrayList<>();
  private final Closer opened;
  private final MutualTls tls;
  private final List<WarmUpClient> clients = new ArrayList<>();
  private final LinkWarmUpClient calls;

  NodeWarmUp(NodeSettings real, Closer opened) throws IOException {
    this.opened = opened;
    // The warm-up's nodes are members, which an attached node's certificate does not allow.
    tls = real.kind() == NodeKind.ATTACHED ? MutualTls.NONE : real.tls();
    // TLS is not used on 127.0.0.1, so another loopback address stands for another pod.
    String host = tls.isOn() ? "127.0.0.2" : "127.0.0.1";
    Path directory = Files.createDirectories(real.dataDirectory().resolve("warm-up"));
    opened.register(
        () -> MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE));
    for (int number = 0; number < NODES; number++) {
      startNode(real, host, directory.resolve(Integer.toString(number)));
    }
    boolean snapshot = real.snapshotScheme() != null;
    formFleet(host, snapshot);
    clients.add(WarmUpClient.ofMemcached(nodes.getFirst().memcached.port()));
    opened.register(clients.getLast()::close);
    TcpServer redis = nodes.getFirst().redis;
    if (redis != null) {
      clients.add(WarmUpClient.ofRedis(redis.port()));
      opened.register(clients.getLast()::close);
    }
    calls =
        new LinkWarmUpClient(
            GrpcTransport.address(host, servers.getLast().getPort()), tls, snapshot);
    opened.register(calls::close);
  }

  @Override
  public void round() throws IOException {
    for (WarmUpClient client : clients) {
      client.round();
    }
    calls.round();
  }

  /** Returns what the throwaway nodes have read and written. */
  List<Counters> counters() {
    return nodes.stream().map(data -> data.tracker.counters()).toList();
  }

  private void startNode(NodeSettings real, String host, Path directory) throws IOException {
    Map<Listener, InetSocketAddress> addresses = new EnumMap<>(Listener.class);
    addresses.put(Listener.CACHE_GRPC, new InetSocketAddress(host, 0));
    addresses.put(Listener.MEMCACHED, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    if (real.addresses().containsKey(Listener.REDIS)) {
      addresses.put(Listener.REDIS, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    }
    NodeSettings tiny =
        new NodeSettings(
            "warm-up-" + nodes.size(),
            NodeKind.FLEET,
            addresses,
            new NodeMemoryBudget(
                real.memory().heapBytes(), real.memory().directBytes(), CACHE_BYTES),
            OptionalLong.of(CAPACITY_ITEMS),
            /* cores= */ 0,
            PinningPolicy.DISABLED,
            /* coreRebalancing= */ false,
            directory,
            real.snapshotScheme(),
            tls,
            Duration.ZERO);
    NodeDataPlane data =
        new NodeDataPlane(
            tiny,
            /* forwarder= */ null,
            fault ->
                System.getLogger(NodeWarmUp.class.getName())
                    .log(System.Logger.Level.WARNING, "a fault in the warm-up", fault));
    nodes.add(data);
    opened.register(data::close);
    Server server = data.grpc.build().start();
    servers.add(server);
    opened.register(server::shutdownNow);
    data.runtime.drive(data.node, () -> {});
  }

  private void formFleet(String host, boolean snapshot) {
    View.Builder view =
        View.newBuilder()
            .setNumber(1)
            .setEpoch(1)
            .setConsistency(
                snapshot ? Consistency.CONSISTENCY_SNAPSHOT : Consistency.CONSISTENCY_STRONG);
    int slotsEach = WireHashes.SLOTS / NODES;
    for (int number = 0; number < NODES; number++) {
      CoherentNode node = nodes.get(number).node;
      view.addMembers(
          Member.newBuilder()
              .setId(number + 1)
              .setName(node.name())
              .setIncarnation(node.incarnation())
              .setGrpcAddress(GrpcTransport.address(host, servers.get(number).getPort())));
      view.addSlots(
          SlotRange.newBuilder()
              .setFirst(number * slotsEach)
              .setLast((number + 1) * slotsEach - 1)
              .setHome(number + 1)
              .setSince(1));
    }
    for (NodeDataPlane data : nodes) {
      NodeOrders orders =
          NodeOrders.newBuilder()
              .setView(view)
              .setViewNumber(1)
              .setIncarnation(data.node.incarnation())
              .build();
      data.runtime.controlExecutor().execute(() -> data.node.applyOrders(orders));
    }
  }
}
