package dev.shoal.sidecar;

import static java.lang.System.Logger.Level.INFO;

import com.google.common.base.Suppliers;
import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import dev.shoal.frontend.warmup.JitWarmUp;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.grpc.NativeSockets;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.sidecar.admin.AdminPages;
import dev.shoal.sidecar.admin.SidecarMetrics;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import dev.shoal.sidecar.fleet.FleetWatcher;
import dev.shoal.sidecar.proxy.ConnectionLimitingTransport;
import dev.shoal.sidecar.proxy.HttpProxy;
import dev.shoal.sidecar.proxy.ProxySettings;
import dev.shoal.sidecar.tier.CacheTierServers;
import dev.shoal.sidecar.tier.CacheTierWarmUp;
import dev.shoal.sidecar.upstream.UpstreamSelector;
import io.grpc.ManagedChannel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A running sidecar: the listeners that its flags ask for, fed by one watcher of the fleet. */
final class SidecarServer implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(SidecarServer.class.getName());
  private static final int LOOPS = Math.clamp(Runtime.getRuntime().availableProcessors() / 2, 1, 4);
  private static final int CONNECT_TIMEOUT_MILLIS = 2000;

  /**
   * How long a sidecar in a fleet pod must have had no request before it stops. A Service goes on
   * sending to a pod for a moment after the pod is told to stop.
   */
  private static final Duration FLEET_POD_QUIET_PERIOD = Duration.ofSeconds(2);

  private final SidecarFlags flags;
  private final MutualTls tls;
  private final ProxySettings settings;
  private final ConnectionLimitingTransport sockets;
  private final Vertx vertx;
  private final EventLoopGroup cacheLoops = NativeSockets.newLoops(LOOPS, "cache");
  private final CacheTierServers tier;
  private final UpstreamSelector upstreams;
  private final HttpProxy proxy;
  private final boolean servesCacheApi;
  private final CompletableFuture<?> warmUp;
  private final Map<String, Integer> ports = new LinkedHashMap<>();
  private @Nullable FleetWatcher watcher;
  private volatile FleetRoutingState fleet = FleetRoutingState.UNKNOWN;
  private volatile boolean stopping;

  private SidecarServer(SidecarFlags flags, MutualTls tls) {
    this.tls = tls;
    this.flags = flags;
    tier = new CacheTierServers(cacheLoops, this::channelTo, tls);
    servesCacheApi = !Collections.disjoint(flags.ports().keySet(), Listener.CACHE_PROTOCOLS);
    warmUp =
        JitWarmUp.start(
            Duration.ofSeconds(servesCacheApi ? flags.warmUpSeconds : 0),
            opened -> new CacheTierWarmUp(opened, flags.ports().containsKey(Listener.REDIS)));
    sockets = new ConnectionLimitingTransport(flags.maxConnections);
    vertx = sockets.newVertx(LOOPS);
    settings = flags.proxySettings();
    upstreams = newUpstreams(flags);
    proxy = new HttpProxy(vertx, sockets, LOOPS, settings, tls);
  }

  /** Throws with a message for the user if a port cannot be opened. */
  static SidecarServer start(SidecarFlags flags) throws IOException {
    SidecarServer sidecar = new SidecarServer(flags, MutualTls.in(flags.tlsDirectory));
    try {
      sidecar.open();
    } catch (IOException failure) {
      sidecar.stop();
      throw failure;
    }
    return sidecar;
  }

  /** The port that the listener with this flag has. */
  int port(String flag) {
    return Objects.requireNonNull(ports.get(flag), flag);
  }

  /** Drains, and then stops. */
  @Override
  public void close() {
    warmUp.cancel(false);
    if (stopping) {
      return;
    }
    stopping = true;
    try {
      proxy.drain(
          flags.application == null ? Duration.ZERO : FLEET_POD_QUIET_PERIOD,
          Duration.ofSeconds(flags.drainTimeoutSeconds));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    stop();
  }

  private void open() throws IOException {
    for (var given : flags.ports().entrySet()) {
      bind(given.getKey(), given.getValue());
    }
    LOG.log(INFO, "Listening on " + ports);
    watcher =
        FleetWatcher.start(
            flags.nodes.stream().map(HostAndPort::toString).toList(),
            servesCacheApi,
            this::channelTo,
            this::follow);
  }

  private void bind(Listener listener, int port) throws IOException {
    InetAddress host = flags.hostOf(listener);
    try {
      ports.put(listener.flag(), serve(listener, new InetSocketAddress(host, port)));
    } catch (IOException | UncheckedIOException | CompletionException failure) {
      throw new IOException(
          "Cannot listen on %s (%s): %s. Choose another port, or stop what is using it."
              .formatted(
                  GrpcTransport.address(host.getHostAddress(), port),
                  listener.flag(),
                  Throwables.getRootCause(failure).getMessage()),
          failure);
    }
  }

  /** Opens one listener, and returns the port that it is bound to. */
  private int serve(Listener listener, InetSocketAddress address) throws IOException {
    return switch (listener) {
      case CACHE_GRPC -> tier.serveGrpc(address);
      case MEMCACHED -> tier.serveMemcached(address);
      case REDIS -> tier.serveRedis(address);
      case SIDECAR_HTTP -> await(proxy.listenToClients(address, upstreams));
      // These upstreams are never told of the fleet, so a routed request is not routed again.
      case SIDECAR_PEER -> await(proxy.listenToPeers(address, newUpstreams(flags)));
      case SIDECAR_ADMIN -> serveAdmin(address);
      default -> throw new IllegalArgumentException("a sidecar has no " + listener + " listener");
    };
  }

  private int serveAdmin(InetSocketAddress address) {
    AdminPages pages =
        new AdminPages(
            () -> fleet,
            this::isReady,
            settings.classifier(),
            upstreams,
            Suppliers.memoize(() -> SidecarMetrics.of(() -> fleet, upstreams, proxy, sockets)));
    HttpServer server = vertx.createHttpServer().requestHandler(pages::serve);
    return await(server.listen(address.getPort(), address.getAddress().getHostAddress()))
        .actualPort();
  }

  private boolean isReady() {
    return !stopping && warmUp.isDone() && (flags.application != null || !fleet.active().isEmpty());
  }

  private void follow(FleetRoutingState next) {
    settings.classifier().follow(next.view().getHttpRules());
    upstreams.update(next);
    if (servesCacheApi) {
      tier.update(next);
    }
    fleet = next;
  }

  private ManagedChannel channelTo(String address) {
    return GrpcTransport.channel(address, tls)
        .eventLoopGroup(cacheLoops)
        .channelType(NativeSockets.clientChannel())
        .withOption(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
        .directExecutor()
        .build();
  }

  private void stop() {
    if (watcher != null) {
      watcher.close();
    }
    tier.close();
    await(vertx.close());
    proxy.close();
    cacheLoops.shutdownGracefully(50, 1000, TimeUnit.MILLISECONDS).awaitUninterruptibly();
  }

  private static UpstreamSelector newUpstreams(SidecarFlags flags) {
    return new UpstreamSelector(flags.name, flags.application, System::nanoTime);
  }

  private static <T> T await(Future<T> future) {
    return future.toCompletionStage().toCompletableFuture().join();
  }
}
