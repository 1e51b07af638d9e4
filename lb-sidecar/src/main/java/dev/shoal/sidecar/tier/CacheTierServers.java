package dev.shoal.sidecar.tier;

import dev.shoal.frontend.grpc.GrpcCacheService;
import dev.shoal.frontend.memcached.MemcachedProtocol;
import dev.shoal.frontend.tcp.ConnectionGroup;
import dev.shoal.frontend.tcp.TcpServer;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The gRPC and memcached listeners. A call stays on the event loops all the way through. */
public final class CacheTierServers implements AutoCloseable {
  private static final int SHUTDOWN_TIMEOUT_SECONDS = 2;
  private static final int MAX_CONNECTIONS = 4096;
  private static final int MAX_BUFFERED_BYTES = 8 << 20;

  private final EventLoopGroup loops;
  private final ForwardingCache cache;
  private @Nullable Server grpc;
  private @Nullable TcpServer memcached;

  public CacheTierServers(EventLoopGroup loops, Function<String, ManagedChannel> channels) {
    this.loops = loops;
    this.cache = new ForwardingCache(channels);
  }

  public void update(FleetRoutingState fleet) {
    cache.update(fleet);
  }

  /** Returns the port. */
  public int serveGrpc(InetSocketAddress address) throws IOException {
    grpc =
        GrpcTransport.server(address)
            .bossEventLoopGroup(loops)
            .workerEventLoopGroup(loops)
            .channelType(NioServerSocketChannel.class)
            .directExecutor()
            .addService(new GrpcCacheService(cache))
            .addService(new HealthStatusManager().getHealthService())
            .addService(ProtoReflectionServiceV1.newInstance())
            .build()
            .start();
    return grpc.getPort();
  }

  /** Returns the port. */
  public int serveMemcached(InetSocketAddress address) throws IOException {
    memcached =
        new TcpServer(
            address,
            loops,
            NioServerSocketChannel.class,
            new ConnectionGroup(MAX_CONNECTIONS, MAX_BUFFERED_BYTES),
            new MemcachedProtocol(cache, null));
    return memcached.port();
  }

  @Override
  public void close() {
    if (memcached != null) {
      memcached.close();
    }
    if (grpc != null) {
      try {
        grpc.shutdown().awaitTermination(SHUTDOWN_TIMEOUT_SECONDS, TimeUnit.SECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
      grpc.shutdownNow();
    }
    cache.close();
  }
}
