package dev.shoal.node.server;

import dev.shoal.fleet.v1.Pinning;
import dev.shoal.fleet.v1.Usage;
import dev.shoal.frontend.api.CacheApi;
import dev.shoal.frontend.api.CacheBackend;
import dev.shoal.frontend.api.KeyScanner;
import dev.shoal.frontend.api.ValidatedCacheCalls;
import dev.shoal.frontend.grpc.GrpcCacheService;
import dev.shoal.frontend.link.LinkHandler;
import dev.shoal.frontend.memcached.MemcachedProtocol;
import dev.shoal.frontend.redis.RedisProtocol;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.frontend.tcp.TcpProtocol;
import dev.shoal.frontend.tcp.TcpServer;
import dev.shoal.node.api.AttachedCacheApi;
import dev.shoal.node.api.CoherentCacheApi;
import dev.shoal.node.api.DirectStoreReads;
import dev.shoal.node.api.SharedMemoryService;
import dev.shoal.node.api.SnapshotCacheApi;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.cores.NodeEventLoops;
import dev.shoal.node.eviction.HitDensityPolicy;
import dev.shoal.node.peers.PeerService;
import dev.shoal.node.scan.FleetScanner;
import dev.shoal.node.scan.KeyListingService;
import dev.shoal.node.store.NodeStore;
import dev.shoal.node.store.StoreFile;
import dev.shoal.node.store.StoreLayout;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.grpc.LinkTransport;
import dev.shoal.runtime.grpc.NativeSockets;
import io.grpc.netty.NettyServerBuilder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The part of a node that serves clients and peers: its threads, its store, its state machines and
 * their listeners. It knows nothing of fleet control, plans or probes.
 */
final class NodeDataPlane implements AutoCloseable {
  /**
   * The node allows one key lease, one pending invalidation and one waiting request for every this
   * many bytes of heap.
   */
  private static final int HEAP_BYTES_PER_PENDING = 2048;

  /**
   * The node allows one memcached connection, one Redis connection and one link for every this many
   * bytes of heap. An idle connection uses about a quarter of that.
   */
  private static final int HEAP_BYTES_PER_CONNECTION = 8192;

  final NodeEventLoops loops;
  final Pinning pinning;
  final NettyNodeRuntime runtime;
  final CoherentNode node;
  final AccessTracker tracker = new AccessTracker();
  final ConnectionGroup memcachedConnections;
  final ConnectionGroup linkConnections;
  final ConnectionGroup redisConnections;
  final TcpServer memcached;
  final @Nullable TcpServer redis;

  /**
   * The gRPC server with the data plane's services. The owner adds its own, and starts and stops
   * it.
   */
  final NettyServerBuilder grpc;

  private final StoreFile file;
  private final KeyScanner scanner;
  private final NodeLinkServer links;

  /**
   * Starts the threads and the listeners other than gRPC's.
   *
   * @param forwarder null unless this is an attached node
   * @param onFault receives any exception from a bug, after which the node must stop serving
   */
  NodeDataPlane(
      NodeSettings settings, @Nullable FleetForwarder forwarder, Consumer<Throwable> onFault)
      throws IOException {
    NodeMemoryBudget memory = settings.memory();
    loops = new NodeEventLoops(settings.cores());
    pinning = loops.pin(settings.pinning());
    StoreLayout layout =
        StoreLayout.of(
            memory.cacheBytes(), Math.max(1, settings.cores()), settings.capacityItems());
    file = StoreFile.open(settings.dataDirectory(), layout.geometry());
    LinkTransport linkTransport = new LinkTransport(settings.tls());
    runtime =
        new NettyNodeRuntime(
            loops, layout.partitions(), memory.directBytes() / 4, settings.tls(), onFault);
    node = createNode(settings, layout);
    CacheApi cache = createCacheApi(settings, forwarder);
    scanner =
        forwarder == null
            ? new FleetScanner(() -> node.view().message(), settings.tls())
            : request -> forwarder.scanner().scan(request);
    // In Snapshot mode the store holds versions, which a read outside a transaction must not take
    // for the keys' current values.
    boolean snapshotMode = settings.snapshotScheme() != null;
    CacheBackend backend =
        new CacheBackend(
            cache,
            scanner,
            snapshotMode ? null : () -> new DirectStoreReads(node, tracker),
            this::storeUsage,
            loops.each().size(),
            InstantSource.system());
    memcachedConnections = newConnectionGroup(memory);
    memcached =
        listen(
            settings.addressOf(Listener.MEMCACHED),
            memcachedConnections,
            new MemcachedProtocol(backend, memcachedConnections));

    redisConnections = memcachedConnections.newGroupSharingBuffers();
    redis =
        settings.addresses().containsKey(Listener.REDIS)
            ? listen(
                settings.addressOf(Listener.REDIS),
                redisConnections,
                new RedisProtocol(backend, redisConnections))
            : null;
    ValidatedCacheCalls calls = new ValidatedCacheCalls(cache, scanner);
    PeerService peers = new PeerService(node, runtime.controlExecutor());
    grpc =
        GrpcTransport.server(settings.addressOf(Listener.CACHE_GRPC), settings.tls())
            .directExecutor()
            .addService(new GrpcCacheService(calls))
            .addService(new KeyListingService(node, runtime, snapshotMode))
            .addService(peers);
    List<LinkHandler<?>> linkHandlers = new ArrayList<>(LinkHandler.ofCacheApi(calls));
    linkHandlers.addAll(peers.linkHandlers());
    SharedMemoryService sharedMemory = new SharedMemoryService(node, tracker, cache, file.path());
    grpc.addService(sharedMemory);
    linkHandlers.addAll(sharedMemory.linkHandlers());
    linkConnections = newConnectionGroup(memory);
    links = new NodeLinkServer(linkConnections, linkHandlers, node.incarnation());
    links.listenIn(settings.dataDirectory(), loops.workers(), linkTransport.mayCallWithinPod());
    linkTransport.alsoAccepting(grpc, loops.control(), loops.workers(), links::accept);
  }

  @Override
  public void close() {
    memcached.close();
    if (redis != null) {
      redis.close();
    }
    links.close();
    if (scanner instanceof FleetScanner own) {
      own.close();
    }
    runtime.close();
    loops.close();
    file.close();
  }

  private CacheApi createCacheApi(NodeSettings settings, @Nullable FleetForwarder forwarder) {
    long maxBytesInFlight = settings.memory().heapBytes() / 4;
    if (settings.snapshotScheme() != null) {
      return new SnapshotCacheApi(node, tracker, maxBytesInFlight);
    }
    CoherentCacheApi local = new CoherentCacheApi(node, tracker, maxBytesInFlight);
    return forwarder == null
        ? local
        : new AttachedCacheApi(node::isServing, local, forwarder::cache);
  }

  private TcpServer listen(
      InetSocketAddress address, ConnectionGroup connections, TcpProtocol protocol) {
    return new TcpServer(
        address, loops.workers(), NativeSockets.serverChannel(), connections, protocol);
  }

  private CacheBackend.StoreUsage storeUsage() {
    Usage usage = node.store().usage();
    return new CacheBackend.StoreUsage(
        usage.getItems(), usage.getBytes(), usage.getCapacityBytes(), node.store().evictions());
  }

  private static ConnectionGroup newConnectionGroup(NodeMemoryBudget memory) {
    return new ConnectionGroup(
        (int) (memory.heapBytes() / HEAP_BYTES_PER_CONNECTION), memory.directBytes() / 2);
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
    int maxPending = (int) (settings.memory().heapBytes() / HEAP_BYTES_PER_PENDING);
    return new CoherentNode(
        settings.name(),
        settings.kind(),
        incarnation,
        store,
        evictionPolicy,
        maxPending,
        settings.snapshotScheme(),
        runtime);
  }
}
