package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.Timeline.MILLI;
import static dev.shoal.node.simulation.Timeline.SECOND;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.api.NodeCache;
import dev.shoal.node.api.SnapshotCache;
import dev.shoal.node.coherence.Machinery;
import dev.shoal.node.coherence.Node;
import dev.shoal.node.exchange.Outbox;
import dev.shoal.node.peers.BatchingOutbox;
import dev.shoal.node.placement.Placement;
import dev.shoal.node.store.Layout;
import dev.shoal.node.store.Moment;
import dev.shoal.node.store.Store;
import dev.shoal.node.tracking.Tracker;
import dev.shoal.protocol.cache.CacheApi;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;

/** One life of a real node, on simulated threads, clocks and network. */
final class SimulatedNode implements Machinery {
  private static final long TICK = 50 * MILLI;
  static final long EPOCH_SECOND = 1_800_000_000;

  final String name;
  final Node node;
  final CacheApi cache;
  final Tracker tracker = new Tracker();
  final Clock clock;
  final Lane control;
  final List<Lane> partitions = new ArrayList<>();
  private final SimulatedFleet fleet;
  private boolean alive = true;

  SimulatedNode(String name, SimulatedFleet fleet, Layout layout) {
    this.name = name;
    this.fleet = fleet;
    clock = Clock.random(fleet.timeline, fleet.random);
    control = new Lane(fleet.timeline);
    for (int i = 0; i < layout.partitions(); i++) {
      partitions.add(new Lane(fleet.timeline));
    }
    Placement placement = new Placement(name);
    Store store = Store.inProcess(layout, placement, fleet.random.nextLong());
    node =
        new Node(name, fleet.random.nextLong() | 1, store, placement, 20_000, fleet.scheme, this);
    cache =
        fleet.scheme == null
            ? new NodeCache(node, tracker, 1 << 24)
            : new SnapshotCache(node, tracker, 1 << 24);
    control.repeat(TICK, node::tickControl);
    for (int i = 0; i < layout.partitions(); i++) {
      int partition = i;
      partitions.get(i).repeat(TICK, () -> node.tickPartition(partition));
    }
  }

  int id() {
    return node.roster().self();
  }

  boolean isAlive() {
    return alive;
  }

  void crash() {
    alive = false;
    control.end();
    partitions.forEach(Lane::end);
  }

  /** Stops every thread. Its memory can still be read, as by a client that has it mapped. */
  void pause(long nanos) {
    control.pause(nanos);
    partitions.forEach(lane -> lane.pause(nanos));
  }

  void receive(Envelope envelope) {
    if (envelope.getMessagesCount() > 0) {
      node.receive(envelope);
    } else {
      control.execute(() -> node.receiveControl(envelope));
    }
  }

  @Override
  public Moment now() {
    return new Moment(clock.nanos(), EPOCH_SECOND + fleet.timeline.now() / SECOND);
  }

  @Override
  public Executor executor(int partition) {
    return partitions.get(partition);
  }

  @Override
  public Outbox outbox(int partition) {
    return new BatchingOutbox(partitions.get(partition), this::sendControl);
  }

  @Override
  public void sendControl(Member to, Envelope envelope) {
    fleet.carry(this, to.getGrpcAddress(), envelope);
  }
}
