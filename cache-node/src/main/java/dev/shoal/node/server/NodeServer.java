package dev.shoal.node.server;

import dev.shoal.fleet.v1.Pinning;
import dev.shoal.fleet.v1.PlanSourceGrpc;
import dev.shoal.frontend.api.CacheApi;
import dev.shoal.frontend.grpc.GrpcCacheService;
import dev.shoal.frontend.memcached.MemcachedProtocol;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.frontend.tcp.TcpServer;
import dev.shoal.node.api.CoherentCacheApi;
import dev.shoal.node.api.DirectStoreReads;
import dev.shoal.node.api.SharedMemoryService;
import dev.shoal.node.api.SnapshotCacheApi;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.cores.CoreRebalancer;
import dev.shoal.node.cores.NodeEventLoops;
import dev.shoal.node.eviction.HitDensityPolicy;
import dev.shoal.node.peers.PeerService;
import dev.shoal.node.store.NodeStore;
import dev.shoal.node.store.StoreFile;
import dev.shoal.node.store.StoreLayout;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.node.tracking.AnalyzerReporter;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.protocol.routing.PlanTransfer;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Assembles and runs a cache node with its servers. The node serves once fleet control has made it
 * a member.
 */
public final class NodeServer implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(NodeServer.class.getName());

  /**
   * The node allows one key lease, one pending invalidation and one waiting request for every this
   * many bytes of heap.
   */
  private static final int HEAP_PER_PENDING = 2048;

  /**
   * The node allows one TCP connection for every this many bytes of heap. An idle connection uses
   * about a quarter of that.
   */
  private static final int HEAP_PER_CONNECTION = 8192;

  private final NodeEventLoops loops;
  private final StoreFile file;
  private final NettyNodeRuntime runtime;
  private final NodeLifecycle lifecycle;
  private final SidecarRoutingPublisher routing = new SidecarRoutingPublisher();
  private final AnalyzerReporter reporter;
  private final Server grpc;
  private final TcpServer memcached;
  private final NodeAdminServer admin;

  /**
   * Starts the node. {@code onFault} receives any exception from a bug, after which the node must
   * stop serving.
   */
  public NodeServer(NodeSettings settings, Consumer<Throwable> onFault) throws IOException {
    NodeMemoryBudget memory = settings.memory();
    loops = new NodeEventLoops(settings.cores());
    Pinning pinning = loops.pin(settings.pinning());
    StoreLayout layout =
        StoreLayout.of(
            memory.cacheBytes(), Math.max(1, settings.cores()), settings.capacityItems());
    file = StoreFile.open(settings.dataDirectory(), layout.geometry());
    runtime =
        new NettyNodeRuntime(
            loops, layout.partitions(), memory.directBytes() / 4, settings.tls(), onFault);
    CoherentNode node = createNode(settings, layout);
    AccessTracker tracker = new AccessTracker();
    // In Snapshot mode the store holds versions that only the state machine can interpret, so
    // nothing else may read it directly.
    boolean readable = settings.snapshotScheme() == null;
    long inFlight = memory.heapBytes() / 4;
    CacheApi cache =
        readable
            ? new CoherentCacheApi(node, tracker, inFlight)
            : new SnapshotCacheApi(node, tracker, inFlight);
    PlanTableFetcher plans = new PlanTableFetcher(node, settings.tls());
    HealthStatusManager health = new HealthStatusManager();
    report(health, false);
    lifecycle = new NodeLifecycle(node, ready -> report(health, ready));
    reporter =
        new AnalyzerReporter(node, tracker, plans::activeNumber, loops.each(), settings.tls());
    ConnectionGroup connections =
        new ConnectionGroup(
            (int) (memory.heapBytes() / HEAP_PER_CONNECTION), memory.directBytes() / 2);
    memcached =
        new TcpServer(
            settings.addressOf(Listener.MEMCACHED),
            loops.workers(),
            loops.serverChannel(),
            connections,
            new MemcachedProtocol(
                cache, readable ? () -> new DirectStoreReads(node, tracker) : null));
    CoreRebalancer load =
        new CoreRebalancer(
            loops.each(),
            runtime.executors(),
            connections.open(),
            Duration.ofSeconds(1),
            System.nanoTime());
    var components =
        new ControlService.NodeComponents(
            node, plans, tracker, reporter, routing, lifecycle, pinning, load);

    runtime.drive(
        node,
        () -> {
          lifecycle.tick();
          load.tick(System.nanoTime());
          routing.publish(node.view().message(), plans.activeNumber());
        });
    admin =
        new NodeAdminServer(
            settings.addressOf(Listener.NODE_ADMIN),
            lifecycle::isReady,
            () -> NodeMetrics.of(components));
    grpc =
        GrpcTransport.server(settings.addressOf(Listener.CACHE_GRPC), settings.tls())
            .bossEventLoopGroup(loops.control())
            .workerEventLoopGroup(loops.workers())
            .channelType(loops.serverChannel())
            .directExecutor()
            .callExecutor(NodeServer::executorFor)
            .addService(new GrpcCacheService(cache))
            .addServices(
                cache instanceof CoherentCacheApi copies
                    ? List.of(
                        new SharedMemoryService(node, tracker, copies, file.path()).bindService())
                    : List.of())
            .addService(new PeerService(node, runtime.controlExecutor()))
            .addService(new ControlService(components, runtime.controlExecutor()))
            .addService(PlanTransfer.source(plans::held))
            .addService(health.getHealthService())
            .addService(ProtoReflectionServiceV1.newInstance())
            .build()
            .start();
    LOG.log(
        Level.INFO,
        "%s listens on port %d, with room for %d MiB in up to %d items. %s"
            .formatted(
                settings.name(),
                grpc.getPort(),
                node.store().usage().getCapacityBytes() >> 20,
                node.store().usage().getCapacityItems(),
                pinning.getMessage()));
  }

  /** Returns the port that one of {@link Listener#OF_NODE} is bound to. */
  public int port(Listener listener) {
    return switch (listener) {
      case CACHE_GRPC -> grpc.getPort();
      case MEMCACHED -> memcached.port();
      case NODE_ADMIN -> admin.port();
      default -> throw new IllegalArgumentException("a node has no " + listener + " listener");
    };
  }

  /** Returns the port of the cache API. */
  public int grpcPort() {
    return port(Listener.CACHE_GRPC);
  }

  /**
   * Asks fleet control for a drain and waits for it, and then lets the calls in progress finish.
   */
  public void drain(Duration timeout) throws InterruptedException {
    if (!timeout.isZero()) {
      lifecycle.drain(timeout);
      loops.control().submit(routing::end).await();
      // Peers' streams never end by themselves, so this wait usually runs to its end.
      grpc.shutdown().awaitTermination(500, TimeUnit.MILLISECONDS);
    }
  }

  /** Stops at once. Unless the node was drained first, the fleet treats that as a crash. */
  @Override
  public void close() {
    admin.close();
    memcached.close();
    grpc.shutdownNow();
    reporter.close();
    runtime.close();
    loops.close();
    file.close();
  }

  private CoherentNode createNode(NodeSettings settings, StoreLayout layout) {
    for (int i = 0; i < layout.partitions(); i++) {
      int partition = i;
      loops.placeBeside(runtime.executors().get(i).core(), file.partition(i));
      CompletableFuture.runAsync(() -> file.clear(partition), runtime.executor(i)).join();
    }
    SecureRandom random = new SecureRandom();
    long incarnation = random.nextLong() | 1;
    HitDensityPolicy evictionPolicy = new HitDensityPolicy(settings.name());
    NodeStore store =
        new NodeStore(file.memory(), layout, evictionPolicy, incarnation, random.nextLong());
    int maxPending = (int) (settings.memory().heapBytes() / HEAP_PER_PENDING);
    return new CoherentNode(
        settings.name(),
        incarnation,
        store,
        evictionPolicy,
        maxPending,
        settings.snapshotScheme(),
        runtime);
  }

  /**
   * Serves plan downloads on a virtual thread, because encoding a large plan would block a core's
   * event loop.
   */
  private static <Q, A> @Nullable Executor executorFor(ServerCall<Q, A> call, Metadata headers) {
    return PlanSourceGrpc.SERVICE_NAME.equals(call.getMethodDescriptor().getServiceName())
        ? Thread::startVirtualThread
        : null;
  }

  private static void report(HealthStatusManager health, boolean ready) {
    health.setStatus(
        HealthStatusManager.SERVICE_NAME_ALL_SERVICES,
        ready ? ServingStatus.SERVING : ServingStatus.NOT_SERVING);
  }
}
