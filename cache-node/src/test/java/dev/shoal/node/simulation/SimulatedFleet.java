package dev.shoal.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.control.CandidateNode;
import dev.shoal.control.DesiredFleet;
import dev.shoal.control.FleetStatus;
import dev.shoal.control.MemoryFleetStore;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.HttpRules;
import dev.shoal.fleet.v1.Invalidation;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeOrders;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.memory.StoreGeometry;
import dev.shoal.node.coherence.NodeKind;
import dev.shoal.node.store.StoreLayout;
import dev.shoal.protocol.routing.AttachedNodes;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** Real nodes and real control in one thread, where the seed decides all that happens. */
final class SimulatedFleet {
  /** Sees every envelope between nodes, and returns what is to arrive: null for nothing. */
  interface Wiretap {
    Envelope intercept(SimulatedNode from, String to, Envelope envelope);
  }

  final EventQueue timeline = new EventQueue();
  final SplittableRandom random;
  final SimulatedNetwork network;
  MemoryFleetStore store = new MemoryFleetStore();
  final Set<String> unwanted = new HashSet<>();

  /** Attached nodes that run although control does not know of them. */
  final Set<String> unlisted = new HashSet<>();

  Wiretap wiretap = (from, to, envelope) -> envelope;
  UnaryOperator<NodeOrders> tamperWithOrders = UnaryOperator.identity();
  UnaryOperator<NodeStatus> tamperWithStatus = UnaryOperator.identity();
  SimulatedControl control;

  Consistency consistency;
  boolean preferOwnZone;
  final Map<String, String> zones = new HashMap<>();

  /** What nodes are started with from now on. Null outside Snapshot mode. */
  Invalidation scheme;

  private final StoreLayout layout;
  private final Map<String, SimulatedNode> nodes = new TreeMap<>();

  SimulatedFleet(long seed, Consistency consistency, StoreLayout layout) {
    random = new SplittableRandom(seed);
    network = new SimulatedNetwork(timeline, random);
    this.consistency = consistency;
    // In Snapshot mode the seed also chooses the scheme.
    scheme =
        consistency == Consistency.CONSISTENCY_SNAPSHOT
            ? Invalidation.forNumber((int) (seed % 4))
            : null;
    this.layout = layout;
    control = new SimulatedControl(this);
  }

  /** Two partitions, with a directory of so many records in each. */
  static StoreLayout layout(int items, int directoryRecords) {
    return new StoreLayout(
        new StoreGeometry(2, items / 4 + 2, 24 + items / 256), items, 8 * (directoryRecords / 8));
  }

  /** Returns a name under which {@link #start} starts an attached node of the revision. */
  static String attachedName(String revision, int number) {
    return revision + "/" + number;
  }

  /** A settled fleet of nodes named a, b, c and so on. */
  static SimulatedFleet of(int size, Consistency consistency, StoreLayout layout, long seed) {
    SimulatedFleet fleet = new SimulatedFleet(seed, consistency, layout);
    for (int i = 0; i < size; i++) {
      fleet.start(Character.toString('a' + i));
    }
    fleet.settle();
    return fleet;
  }

  /** Starts a node, ending any earlier process of that name. See {@link #attachedName}. */
  SimulatedNode start(String name) {
    NodeKind kind = name.contains("/") ? NodeKind.ATTACHED : NodeKind.FLEET;
    SimulatedNode started = new SimulatedNode(name, kind, this, layout);
    SimulatedNode earlier = nodes.put(name, started);
    if (earlier != null) {
      earlier.crash();
    }
    return started;
  }

  /** Ends the node's process and lets control know that it is gone. */
  void remove(String name) {
    nodes.remove(name).crash();
    unwanted.remove(name);
  }

  SimulatedNode node(String name) {
    return nodes.get(name);
  }

  List<SimulatedNode> nodes() {
    return List.copyOf(nodes.values());
  }

  List<SimulatedNode> nodes(NodeKind kind) {
    return nodes.values().stream().filter(it -> it.node.kind() == kind).toList();
  }

  /** Changes every key message between two nodes on its way. */
  void rewriteMessages(UnaryOperator<KeyMessage> change) {
    wiretap =
        (from, to, envelope) ->
            envelope.toBuilder()
                .clearMessages()
                .addAllMessages(envelope.getMessagesList().stream().map(change).toList())
                .build();
  }

  void restartControl() {
    control.executor.end();
    control = new SimulatedControl(this);
  }

  /** Cuts a node off from its peers and from control, both ways. */
  void isolate(String name, long nanos) {
    Set<String> others = new HashSet<>(nodes.keySet());
    others.add(SimulatedControl.NAME);
    for (String other : others) {
      network.cut(name, other, nanos);
      network.cut(other, name, nanos);
    }
  }

  /** Runs until every live, wanted node serves, and every other is out of the way. */
  void settle() {
    for (int step = 0; step < 4000 && !isSettled(); step++) {
      timeline.runFor(Duration.ofMillis(100));
    }
    assertThat(isSettled()).as("settled: %s", control.status()).isTrue();
  }

  <T> T await(CompletableFuture<T> result) {
    assertThat(timeline.runUntil(result::isDone, Duration.ofSeconds(30))).as("answered").isTrue();
    return result.join();
  }

  DesiredFleet desired() {
    return new DesiredFleet(
        candidates(NodeKind.FLEET),
        consistency,
        "",
        PlanningSettings.getDefaultInstance(),
        true,
        Set.of(),
        Duration.ZERO,
        0,
        HttpRules.newBuilder().setPreferOwnZone(preferOwnZone).build(),
        candidates(NodeKind.ATTACHED));
  }

  private List<CandidateNode> candidates(NodeKind kind) {
    return nodes(kind).stream()
        .map(it -> it.name)
        .filter(name -> !unlisted.contains(name))
        .map(name ->
            new CandidateNode(
                name,
                name,
                "",
                !unwanted.contains(name),
                zones.getOrDefault(name, ""),
                name.substring(0, name.indexOf('/') + 1)))
        .toList();
  }

  void carry(SimulatedNode from, String to, Envelope envelope) {
    Envelope passed = wiretap.intercept(from, to, envelope);
    if (passed != null) {
      network.send(from.name, to, () -> deliver(to, passed));
    }
  }

  void deliver(String to, Envelope envelope) {
    if (nodes.containsKey(to)) {
      nodes.get(to).receive(envelope);
    }
  }

  private boolean isSettled() {
    FleetStatus status = control.status();
    Set<String> admitted =
        AttachedNodes.all(status.view()).stream().map(Member::getName).collect(Collectors.toSet());
    return status.settled()
        && nodes.keySet().containsAll(admitted)
        && nodes(NodeKind.ATTACHED).stream()
            .allMatch(it ->
                (it.isAlive() && !unwanted.contains(it.name))
                    ? (admitted.contains(it.name)
                        && it.node.isServing()
                        && it.node.status().getSettled())
                    : !admitted.contains(it.name))
        && nodes(NodeKind.FLEET).stream()
            .allMatch(it ->
                (it.isAlive() && !unwanted.contains(it.name))
                    ? status.isServing(it.name) && it.node.view().isActive()
                    : status.mayStop(it.name))
        && status.view().getMembersList().stream().allMatch(it -> nodes.containsKey(it.getName()));
  }
}
