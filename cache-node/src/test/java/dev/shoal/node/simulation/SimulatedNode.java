package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.MILLI;
import static dev.shoal.node.simulation.EventQueue.SECOND;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Member;
import dev.shoal.frontend.api.CacheApi;
import dev.shoal.node.api.CoherentCacheApi;
import dev.shoal.node.api.SnapshotCacheApi;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.coherence.NodeKind;
import dev.shoal.node.coherence.NodeRuntime;
import dev.shoal.node.eviction.HitDensityPolicy;
import dev.shoal.node.messaging.PeerOutbox;
import dev.shoal.node.peers.BatchingOutbox;
import dev.shoal.node.store.ClockReading;
import dev.shoal.node.store.NodeStore;
import dev.shoal.node.store.StoreLayout;
import dev.shoal.node.tracking.AccessTracker;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;

/** One incarnation of a real node, on simulated threads, clocks and network. */
final class SimulatedNode implements NodeRuntime {
  private static final long TICK_NANOS = 50 * MILLI;
  static final long EPOCH_SECOND = 1_800_000_000;

  final String name;
  final CoherentNode node;
  final CacheApi cache;
  final AccessTracker tracker = new AccessTracker();
  final SimulatedClock clock;
  final SimulatedExecutor control;
  final List<SimulatedExecutor> partitions = new ArrayList<>();
  private final SimulatedFleet fleet;
  private boolean alive = true;

  SimulatedNode(String name, NodeKind kind, SimulatedFleet fleet, StoreLayout layout) {
    this.name = name;
    this.fleet = fleet;
    clock = SimulatedClock.random(fleet.timeline, fleet.random);
    control = new SimulatedExecutor(fleet.timeline);
    for (int i = 0; i < layout.partitions(); i++) {
      partitions.add(new SimulatedExecutor(fleet.timeline));
    }
    HitDensityPolicy policy = new HitDensityPolicy(name);
    NodeStore store = NodeStore.inProcess(layout, policy, fleet.random.nextLong());
    node =
        new CoherentNode(
            name, kind, fleet.random.nextLong() | 1, store, policy, 20_000, fleet.scheme, this);
    cache =
        fleet.scheme == null
            ? new CoherentCacheApi(node, tracker, 1 << 24)
            : new SnapshotCacheApi(node, tracker, 1 << 24);
    control.repeat(TICK_NANOS, node::tickControl);
    for (int i = 0; i < layout.partitions(); i++) {
      int partition = i;
      partitions.get(i).repeat(TICK_NANOS, () -> node.tickPartition(partition));
    }
  }

  boolean isAttached() {
    return node.kind() == NodeKind.ATTACHED;
  }

  int id() {
    return node.view().self();
  }

  boolean isAlive() {
    return alive;
  }

  void crash() {
    alive = false;
    control.end();
    partitions.forEach(SimulatedExecutor::end);
  }

  /** Stops every thread. Its memory can still be read, as by a client that has it mapped. */
  void pause(long nanos) {
    control.pause(nanos);
    partitions.forEach(executor -> executor.pause(nanos));
  }

  void receive(Envelope envelope) {
    if (envelope.getMessagesCount() > 0) {
      node.receive(envelope);
    } else {
      control.execute(() -> node.receiveControl(envelope));
    }
  }

  @Override
  public ClockReading now() {
    return new ClockReading(clock.nanos(), EPOCH_SECOND + fleet.timeline.now() / SECOND);
  }

  @Override
  public Executor executor(int partition) {
    return partitions.get(partition);
  }

  @Override
  public PeerOutbox outbox(int partition) {
    return new BatchingOutbox(partitions.get(partition), this::sendControl);
  }

  @Override
  public void sendControl(Member to, Envelope envelope) {
    fleet.carry(this, to.getGrpcAddress(), envelope);
  }
}
