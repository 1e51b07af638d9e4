package dev.shoal.sidecar.tier;

import com.google.common.collect.Iterables;
import dev.shoal.frontend.api.CacheBackend;
import dev.shoal.frontend.api.ValidatedCacheCalls;
import dev.shoal.frontend.grpc.GrpcCacheService;
import dev.shoal.frontend.link.LinkHandler;
import dev.shoal.frontend.link.LinkProtocol;
import dev.shoal.frontend.memcached.MemcachedProtocol;
import dev.shoal.frontend.redis.RedisProtocol;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.frontend.tcp.TcpProtocol;
import dev.shoal.frontend.tcp.TcpServer;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.grpc.LinkTransport;
import dev.shoal.runtime.grpc.NativeSockets;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The gRPC, memcached and Redis listeners, of which the first also serves links. A call stays on
 * the event loops all the way through.
 */
public final class CacheTierServers implements AutoCloseable {
  private static final int SHUTDOWN_TIMEOUT_SECONDS = 2;
  private static final int MAX_CONNECTIONS = 4096;
  private static final int MAX_BUFFERED_BYTES = 8 << 20;

  private final EventLoopGroup loops;
  private final ForwardingCache cache;
  private final ConnectionGroup links = new ConnectionGroup(MAX_CONNECTIONS, MAX_BUFFERED_BYTES);

  /** Each protocol other than the link's gets a group that shares this one's buffer memory. */
  private final ConnectionGroup clients = new ConnectionGroup(MAX_CONNECTIONS, MAX_BUFFERED_BYTES);

  private @Nullable Server grpc;
  private final List<TcpServer> tcpServers = new ArrayList<>();

  /** Creates the servers on loops from {@link NativeSockets}. */
  public CacheTierServers(
      EventLoopGroup loops, Function<String, ManagedChannel> channels, MutualTls tls) {

    this.loops = loops;
    this.cache = ForwardingCache.of(loops, channels, tls);
  }

  public void update(FleetRoutingState fleet) {
    cache.update(fleet);
  }

  /** Returns the port. */
  public int serveGrpc(InetSocketAddress address) throws IOException {
    ValidatedCacheCalls calls = new ValidatedCacheCalls(cache, cache);
    LinkProtocol protocol = new LinkProtocol(LinkHandler.ofCacheApi(calls), 0, "");
    grpc =
        new LinkTransport(MutualTls.NONE)
            .alsoAccepting(
                GrpcTransport.server(address),
                loops,
                loops,
                (link, mayCall) -> links.admit(link, protocol))
            .directExecutor()
            .addService(new GrpcCacheService(calls))
            .addService(new HealthStatusManager().getHealthService())
            .addService(ProtoReflectionServiceV1.newInstance())
            .build()
            .start();
    return grpc.getPort();
  }

  /** Returns the port. */
  public int serveMemcached(InetSocketAddress address) {
    return serve(address, MemcachedProtocol::new);
  }

  /** Returns the port. */
  public int serveRedis(InetSocketAddress address) {
    return serve(address, RedisProtocol::new);
  }

  @Override
  public void close() {
    tcpServers.forEach(TcpServer::close);
    if (grpc != null) {
      try {
        grpc.shutdown();
        CompletableFuture<?> linksEnded =
            links
                .announceStop()
                .completeOnTimeout(false, SHUTDOWN_TIMEOUT_SECONDS, TimeUnit.SECONDS);
        grpc.awaitTermination(SHUTDOWN_TIMEOUT_SECONDS, TimeUnit.SECONDS);
        linksEnded.join();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
      grpc.shutdownNow();
    }
    cache.close();
  }

  private int serve(
      InetSocketAddress address, BiFunction<CacheBackend, ConnectionGroup, TcpProtocol> protocol) {
    CacheBackend backend =
        CacheBackend.withoutStore(cache, cache, Iterables.size(loops), InstantSource.system());
    ConnectionGroup connections = clients.newGroupSharingBuffers();
    tcpServers.add(
        new TcpServer(
            address,
            loops,
            NativeSockets.serverChannel(),
            connections,
            protocol.apply(backend, connections)));
    return tcpServers.getLast().port();
  }
}
