package dev.shoal.sidecar;

import com.google.common.base.Suppliers;
import com.google.common.net.HostAndPort;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.sidecar.admin.AdminPages;
import dev.shoal.sidecar.admin.SidecarMetrics;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import dev.shoal.sidecar.proxy.ConnectionLimitingTransport;
import dev.shoal.sidecar.proxy.HttpProxy;
import dev.shoal.sidecar.proxy.ProxySettings;
import dev.shoal.sidecar.upstream.UpstreamSelector;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServer;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The HTTP half of a sidecar: its ports for clients, for other sidecars and for the admin pages.
 */
public final class HttpRouting implements AutoCloseable {
  public static final int DEFAULT_MAX_CONNECTIONS = 4096;
  public static final int DEFAULT_RESPONSE_TIMEOUT_SECONDS = 60;

  static final int LOOPS = Math.clamp(Runtime.getRuntime().availableProcessors() / 2, 1, 4);

  /**
   * How long a sidecar beside an application must have had no request before it stops. A Service
   * goes on sending to a pod for a moment after the pod is told to stop.
   */
  private static final Duration QUIET_PERIOD = Duration.ofSeconds(2);

  /**
   * What a sidecar's HTTP half is started with.
   *
   * @param name the member in this pod, or empty
   * @param application the application in this pod, if there is one
   */
  public record Settings(
      String name, @Nullable HostAndPort application, int maxConnections, ProxySettings proxy) {}

  private final Settings settings;
  private final BooleanSupplier isReady;
  private final ConnectionLimitingTransport sockets;
  private final Vertx vertx;
  private final UpstreamSelector upstreams;
  private final HttpProxy proxy;
  private volatile FleetRoutingState fleet = FleetRoutingState.UNKNOWN;

  public HttpRouting(Settings settings, MutualTls tls, BooleanSupplier isReady) {
    this.settings = settings;
    this.isReady = isReady;
    sockets = new ConnectionLimitingTransport(settings.maxConnections());
    vertx = sockets.newVertx(LOOPS);
    upstreams = newUpstreams(settings);
    proxy = new HttpProxy(vertx, sockets, LOOPS, settings.proxy(), tls);
  }

  /** Turns off the debugging aids of Netty and Vert.x, which cost CPU on every request. */
  public static void turnOffDebuggingAids() {
    System.getProperties().putIfAbsent("io.netty.leakDetection.level", "disabled");
    System.getProperties().putIfAbsent("vertx.disableMetrics", "true");
    System.getProperties().putIfAbsent("vertx.disableContextTimings", "true");
  }

  /**
   * Opens one listener, and returns its port. It throws {@link CompletionException} if it cannot.
   */
  public int serve(Listener listener, InetSocketAddress address) {
    return switch (listener) {
      case SIDECAR_HTTP -> await(proxy.listenToClients(address, upstreams));
      // These upstreams are never told of the fleet, so a routed request is not routed again.
      case SIDECAR_PEER -> await(proxy.listenToPeers(address, newUpstreams(settings)));
      case SIDECAR_ADMIN -> serveAdmin(address);
      default -> throw new IllegalArgumentException("a sidecar has no " + listener + " listener");
    };
  }

  /** Routes among the state's members, of which the one called {@code ownName} is this pod. */
  public void follow(FleetRoutingState next, String ownName) {
    settings.proxy().classifier().follow(next.view().getHttpRules());
    upstreams.update(next, ownName);
    fleet = next;
  }

  FleetRoutingState fleet() {
    return fleet;
  }

  /** Serves on until the requests have ceased, but for no longer than {@code limit}. */
  public void drain(Duration limit) throws InterruptedException {
    proxy.drain(settings.application() == null ? Duration.ZERO : QUIET_PERIOD, limit);
  }

  @Override
  public void close() {
    await(vertx.close());
    proxy.close();
  }

  private int serveAdmin(InetSocketAddress address) {
    AdminPages pages =
        new AdminPages(
            () -> fleet,
            isReady,
            settings.proxy().classifier(),
            upstreams,
            Suppliers.memoize(() -> SidecarMetrics.of(() -> fleet, upstreams, proxy, sockets)));
    HttpServer server = vertx.createHttpServer().requestHandler(pages::serve);
    return await(server.listen(address.getPort(), address.getAddress().getHostAddress()))
        .actualPort();
  }

  private static UpstreamSelector newUpstreams(Settings settings) {
    return new UpstreamSelector(settings.name(), settings.application(), System::nanoTime);
  }

  private static <T> T await(Future<T> future) {
    return future.toCompletionStage().toCompletableFuture().join();
  }
}
