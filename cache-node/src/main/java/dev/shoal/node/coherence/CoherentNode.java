package dev.shoal.node.coherence;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Invalidation;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.NodeOrders;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.node.eviction.HitDensityPolicy;
import dev.shoal.node.holder.CopyHolder;
import dev.shoal.node.home.SlotHome;
import dev.shoal.node.membership.IndexedView;
import dev.shoal.node.membership.MembershipProtocol;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.messaging.MessageStateMachine;
import dev.shoal.node.snapshot.SnapshotClientOperations;
import dev.shoal.node.snapshot.SnapshotStateMachine;
import dev.shoal.node.store.ClockReading;
import dev.shoal.node.store.NodeStore;
import dev.shoal.protocol.hashing.KeyBloomFilter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A cache node without its servers. A copy that it serves is current, because:
 *
 * <ol>
 *   <li>One node at most acts as a slot's home, and only while a majority has lately acknowledged
 *       it ({@code MembershipProtocol}, {@code HomeSlots}, and control's {@code Fence}).
 *   <li>A holder serves only under the home's heartbeat lease, and a lapse ends all its copies from
 *       that home for good ({@code SlotLeases}, {@code Grants}).
 *   <li>A copy is installed only once the home has registered it, and leaves the directory only by
 *       the holder's word or by an invalidation ({@code Copies}, {@code Registry}).
 *   <li>No version, lease or answer to a write leaves the home until every earlier holder has
 *       acknowledged or lapsed ({@code KeyRules}, {@code Invalidations}).
 *   <li>A lease ends with a value only if nothing else wrote the key meanwhile ({@code KeyLeases}).
 * </ol>
 *
 * <p>{@link #obey}, {@link #receiveControl}, {@link #tickControl} and {@link #status} are for one
 * control thread, which never waits for a partition. The rest is for any thread.
 */
public final class CoherentNode {
  private static final int DIGEST_STEP = 2048;
  private static final int FEW_KEYS = 16;
  private static final int SNAPSHOT_BYTES_PER_PENDING = 192;

  private final String name;
  private final long incarnation;
  private final NodeStore store;
  private final HitDensityPolicy placement;
  private final NodeRuntime machinery;
  private final MembershipProtocol membership;
  private final List<PartitionStateMachine> partitions = new ArrayList<>();
  private final @Nullable SnapshotStateMachine snapshot;

  /**
   * One for each partition, or in Snapshot mode one for all. Each has that partition's executor.
   */
  private final List<? extends MessageStateMachine> machines;

  /**
   * @param incarnation random, and not 0
   * @param mostPending bounds each of the node's leases, invalidations and waiting requests
   * @param snapshotScheme for a node in Snapshot mode, or else null
   */
  public CoherentNode(
      String name,
      long incarnation,
      NodeStore store,
      HitDensityPolicy placement,
      int mostPending,
      @Nullable Invalidation snapshotScheme,
      NodeRuntime machinery) {
    this.name = name;
    this.incarnation = incarnation;
    this.store = store;
    this.placement = placement;
    this.machinery = machinery;
    int count = store.partitionCount();
    membership = new MembershipProtocol(incarnation, store.leases(), count, machinery::sendControl);
    if (snapshotScheme == null) {
      for (int i = 0; i < count; i++) {
        partitions.add(partitionMachine(i, mostPending / count));
      }
      snapshot = null;
      machines = partitions;
    } else {
      EventContext turn = new EventContext(membership::standing, machinery.outbox(0));
      var room =
          new SnapshotStateMachine.Room(
              store, mostPending, (long) mostPending * SNAPSHOT_BYTES_PER_PENDING);
      snapshot =
          new SnapshotStateMachine(
              machinery::now, turn, membership.grants(), room, snapshotScheme, incarnation);
      machines = List.of(snapshot);
    }
  }

  public String name() {
    return name;
  }

  public long incarnation() {
    return incarnation;
  }

  public NodeStore store() {
    return store;
  }

  public HitDensityPolicy placement() {
    return placement;
  }

  public IndexedView roster() {
    return membership.standing().roster();
  }

  public ClockReading now() {
    return machinery.now();
  }

  /** Installs the view if the orders are for this process, and answers them. */
  public NodeStatus.Builder obey(NodeOrders orders) {
    if (orders.getIncarnation() == incarnation) {
      membership.install(orders.getView(), now().nanos());
    }
    NodeStatus.Builder status = status();
    return roster().number() > orders.getViewNumber() ? status.setView(roster().view()) : status;
  }

  public NodeStatus.Builder status() {
    return membership
        .status(now().nanos())
        .setName(name)
        .setSnapshot(snapshot != null)
        .setUsage(store.usage())
        .setEvacuated(machines.stream().allMatch(MessageStateMachine::isEvacuated));
  }

  public void receiveControl(Envelope envelope) {
    membership.receive(envelope, now().nanos());
  }

  /** To be called every few tens of milliseconds, as is {@link #tickPartition}. */
  public void tickControl() {
    membership.tick(now().nanos());
    placement.fit(store.usage());
  }

  /** To be called by the partition's executor. */
  public void tickPartition(int partition) {
    if (partition < machines.size()) {
      machines.get(partition).tick();
    }
  }

  /** Hands each message to its partition. The future completes once all have been handled. */
  public CompletableFuture<?> receive(Envelope envelope) {
    Map<Integer, List<KeyMessage>> byPartition = new TreeMap<>();
    for (KeyMessage message : envelope.getMessagesList()) {
      int partition = store.partitionOf(message.getHash()) % machines.size();
      byPartition.computeIfAbsent(partition, none -> new ArrayList<>()).add(message);
    }
    CompletableFuture<Boolean> handled = new CompletableFuture<>();
    AtomicInteger left = new AtomicInteger(byPartition.size());
    byPartition.forEach((partition, messages) -> {
      Runnable task =
          () -> {
            machines.get(partition).receive(envelope, messages);
            if (left.decrementAndGet() == 0) {
              handled.complete(true);
            }
          };
      executorFor(partition, messages.size()).execute(task);
    });
    return byPartition.isEmpty() ? CompletableFuture.completedFuture(true) : handled;
  }

  /** Runs operations on so many keys of one partition, on that partition's executor. */
  public void operate(int partition, int keys, Consumer<CopyHolder> operations) {
    executorFor(partition, keys).execute(() -> partitions.get(partition).operate(operations));
  }

  /** The same for work of unknown length, which never runs within the call. */
  public void enqueue(int partition, Consumer<CopyHolder> operations) {
    machinery.executor(partition).execute(() -> partitions.get(partition).operate(operations));
  }

  /** As {@link #operate}, for a node in Snapshot mode. */
  public void transact(int keys, Consumer<SnapshotClientOperations> operations) {
    executorFor(0, keys).execute(() -> Objects.requireNonNull(snapshot).operate(operations));
  }

  /**
   * A digest of the copies here, gathered a little at a time between the partitions' other work.
   */
  public CompletableFuture<KeyBloomFilter> digest() {
    CompletableFuture<KeyBloomFilter> done = new CompletableFuture<>();
    gather(KeyBloomFilter.sizedFor(store.items()), 0, 0, done);
    return done;
  }

  private PartitionStateMachine partitionMachine(int number, int mostPending) {
    EventContext turn = new EventContext(membership::standing, machinery.outbox(number));
    CopyHolder holder = new CopyHolder(turn, store.partition(number), store.leases(), placement);
    SlotHome home =
        new SlotHome(
            turn, membership.grants(), store, number, mostPending, incarnation, holder::giveWay);
    return new PartitionStateMachine(machinery::now, turn, home, holder);
  }

  private Executor executorFor(int partition, int keys) {
    return keys <= FEW_KEYS ? machinery.promptExecutor(partition) : machinery.executor(partition);
  }

  private void gather(
      KeyBloomFilter digest, int partition, int cursor, CompletableFuture<KeyBloomFilter> done) {
    if (partition == store.partitionCount()) {
      done.complete(digest);
      return;
    }
    Runnable step =
        () -> {
          int next = store.partition(partition).scan(cursor, DIGEST_STEP, digest::add);
          gather(digest, next == 0 ? partition + 1 : partition, next, done);
        };
    machinery.executor(partition % machines.size()).execute(step);
  }
}
