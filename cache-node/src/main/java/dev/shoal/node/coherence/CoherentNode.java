package dev.shoal.node.coherence;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Invalidation;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.NodeOrders;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.node.eviction.HitDensityPolicy;
import dev.shoal.node.holder.CopyHolder;
import dev.shoal.node.home.SlotHome;
import dev.shoal.node.membership.IndexedView;
import dev.shoal.node.membership.MembershipProtocol;
import dev.shoal.node.membership.QuorumLease;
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
 * A whole cache node, apart from its threads and sockets. It keeps copies coherent with a directory
 * at each key's home and with leases in the manner of Gray and Cheriton, "Leases" (SOSP 1989). In
 * Strong mode a copy that it serves is current, because of five invariants:
 *
 * <ol>
 *   <li>At most one node acts as a slot's home, and only while it has a quorum lease, which means
 *       that a majority has recently acknowledged it ({@link MembershipProtocol}, {@code
 *       SlotOwnership}, and {@code ViewFence} in fleet control).
 *   <li>A holder serves a copy only under a heartbeat lease from its home. If that lease lapses,
 *       the holder's copies from that home are lost for good, unless it has acknowledged every
 *       invalidation that was sent meanwhile ({@code SlotLeases}, {@code GrantedHeartbeatLeases}).
 *   <li>A copy is installed only after the home has registered it. It leaves the directory only
 *       when the holder reports that it has dropped it, or when the home invalidates it ({@code
 *       LocalCopyGuard}, {@code DirectoryUpdater}).
 *   <li>The home sends no new version, lease or answer to a write until every earlier holder has
 *       acknowledged the invalidation or has lost its lease. Eventual mode skips this wait, so a
 *       copy may be stale for one heartbeat lease ({@code KeyRequestRules}, {@code
 *       PendingInvalidations}).
 *   <li>A fill lease or a write lease may store a value only if nothing else wrote the key while it
 *       was held ({@code KeyLeaseTable}).
 * </ol>
 *
 * <p>An attached node is a holder under the same invariants, and is never a home.
 *
 * <p>{@link #applyOrders}, {@link #receiveControl}, {@link #tickControl} and {@link #status} must
 * be called on the control loop, which never waits for a partition. {@link #tickPartition} must be
 * called on that partition's executor. The other methods may be called on any thread.
 */
public final class CoherentNode {
  private static final int BLOOM_FILTER_STEP = 2048;
  private static final int MAX_KEYS_RUN_INLINE = 16;
  private static final int SNAPSHOT_BYTES_PER_PENDING = 192;

  private final String name;
  private final NodeKind kind;
  private final long incarnation;
  private final NodeStore store;
  private final HitDensityPolicy evictionPolicy;
  private final NodeRuntime runtime;
  private final MembershipProtocol membership;
  private final List<PartitionStateMachine> partitions = new ArrayList<>();
  private final @Nullable SnapshotStateMachine snapshot;

  /**
   * There is one state machine for each partition, or in Snapshot mode one for the whole node. Each
   * runs on the executor of the partition with its index.
   */
  private final List<? extends MessageStateMachine> machines;

  /**
   * Creates a node that is not yet a member of a fleet.
   *
   * @param incarnation a random number other than 0, which identifies this process
   * @param maxPending the limit on each of the node's key leases, unacknowledged invalidations and
   *     waiting requests
   * @param snapshotScheme the invalidation scheme for Snapshot mode, or null for the other modes
   */
  public CoherentNode(
      String name,
      NodeKind kind,
      long incarnation,
      NodeStore store,
      HitDensityPolicy evictionPolicy,
      int maxPending,
      @Nullable Invalidation snapshotScheme,
      NodeRuntime runtime) {
    this.name = name;
    this.kind = kind;
    this.incarnation = incarnation;
    this.store = store;
    this.evictionPolicy = evictionPolicy;
    this.runtime = runtime;
    int count = store.partitionCount();
    membership =
        new MembershipProtocol(
            incarnation, store.leases(), count, runtime::sendControl, runtime.now().nanos());
    if (snapshotScheme == null) {
      for (int i = 0; i < count; i++) {
        partitions.add(partitionMachine(i, maxPending / count));
      }
      snapshot = null;
      machines = partitions;
    } else {
      EventContext context = new EventContext(membership::quorumLease, runtime.outbox(0));
      var limits =
          new SnapshotStateMachine.MemoryLimits(
              store, maxPending, (long) maxPending * SNAPSHOT_BYTES_PER_PENDING);
      snapshot =
          new SnapshotStateMachine(
              runtime::now, context, membership.grants(), limits, snapshotScheme, incarnation);
      machines = List.of(snapshot);
    }
  }

  public String name() {
    return name;
  }

  public NodeKind kind() {
    return kind;
  }

  public long incarnation() {
    return incarnation;
  }

  public NodeStore store() {
    return store;
  }

  public HitDensityPolicy evictionPolicy() {
    return evictionPolicy;
  }

  public IndexedView view() {
    return membership.quorumLease().view();
  }

  /** Returns whether the node is active, and a majority of the members has lately answered it. */
  public boolean isServing() {
    QuorumLease lease = membership.quorumLease();
    return lease.view().isActive() && lease.isLive(now().nanos());
  }

  public ClockReading now() {
    return runtime.now();
  }

  /**
   * Installs the view in fleet control's orders, if they are addressed to this process, and returns
   * the node's status.
   */
  public NodeStatus.Builder applyOrders(NodeOrders orders) {
    if (orders.getIncarnation() == incarnation) {
      if (kind == NodeKind.ATTACHED) {
        membership.installAsAttached(orders.getView(), now().nanos());
      } else {
        membership.install(orders.getView(), now().nanos());
      }
      if (orders.getCalm()) {
        membership.onCalm(orders.getViewNumber(), now().nanos());
      }
    }
    NodeStatus.Builder status = status();
    boolean ahead = kind == NodeKind.FLEET && view().number() > orders.getViewNumber();
    return ahead ? status.setView(view().message()) : status;
  }

  public NodeStatus.Builder status() {
    return membership
        .status(now().nanos())
        .setName(name)
        .setSnapshot(snapshot != null)
        .setAttached(kind == NodeKind.ATTACHED)
        .setServesAttached(snapshot == null)
        .setUsage(store.usage())
        .setEvacuated(machines.stream().allMatch(MessageStateMachine::isEvacuated));
  }

  public void receiveControl(Envelope envelope) {
    membership.receive(envelope, now().nanos());
  }

  /**
   * Advances the timers of the control loop. The caller must call this, and {@link #tickPartition},
   * every few tens of milliseconds.
   */
  public void tickControl() {
    Usage usage = store.usage();
    membership.freeSpace().setOwnUsage(usage);
    membership.tick(now().nanos());
    evictionPolicy.fit(usage);
  }

  /** Advances a partition's timers. It must be called on that partition's executor. */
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

  /**
   * Runs client operations on a partition's executor. If {@code keys}, the number of keys that they
   * touch, is small, they may run before this call returns.
   */
  public void operate(int partition, int keys, Consumer<CopyHolder> operations) {
    executorFor(partition, keys).execute(() -> partitions.get(partition).operate(operations));
  }

  /**
   * Queues operations of unknown length on a partition's executor. They never run before this call
   * returns.
   */
  public void enqueue(int partition, Consumer<CopyHolder> operations) {
    runtime.executor(partition).execute(() -> partitions.get(partition).operate(operations));
  }

  /** Runs client operations as {@link #operate} does, but on a node in Snapshot mode. */
  public void transact(int keys, Consumer<SnapshotClientOperations> operations) {
    executorFor(0, keys).execute(() -> Objects.requireNonNull(snapshot).operate(operations));
  }

  /**
   * Builds a Bloom filter of the copies on this node. The work is done in small steps, so that it
   * does not hold up the partitions' other tasks.
   */
  public CompletableFuture<KeyBloomFilter> bloomFilter() {
    CompletableFuture<KeyBloomFilter> done = new CompletableFuture<>();
    addToFilter(KeyBloomFilter.sizedFor(store.items()), 0, 0, done);
    return done;
  }

  private PartitionStateMachine partitionMachine(int number, int maxPending) {
    EventContext context = new EventContext(membership::quorumLease, runtime.outbox(number));
    CopyHolder holder =
        new CopyHolder(
            context,
            store.partition(number),
            store.leases(),
            evictionPolicy,
            membership.freeSpace());
    SlotHome home =
        new SlotHome(
            context,
            membership.grants(),
            store,
            number,
            maxPending,
            incarnation,
            holder::reclaimMemory);
    return new PartitionStateMachine(runtime::now, context, home, holder);
  }

  private Executor executorFor(int partition, int keys) {
    return keys <= MAX_KEYS_RUN_INLINE
        ? runtime.promptExecutor(partition)
        : runtime.executor(partition);
  }

  private void addToFilter(
      KeyBloomFilter filter, int partition, int cursor, CompletableFuture<KeyBloomFilter> done) {
    if (partition == store.partitionCount()) {
      done.complete(filter);
      return;
    }
    Runnable step =
        () -> {
          int next = store.partition(partition).scan(cursor, BLOOM_FILTER_STEP, filter::add);
          addToFilter(filter, next == 0 ? partition + 1 : partition, next, done);
        };
    runtime.executor(partition % machines.size()).execute(step);
  }
}
