package dev.shoal.sidecar.proxy;

import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.sidecar.upstream.UpstreamSelector;
import io.vertx.core.AbstractVerticle;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.Http2Settings;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.impl.ContextInternal;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Opens the proxy's ports, each served by every event loop, and drains them. */
public final class HttpProxy implements AutoCloseable {
  static final int MAX_HEADER_BYTES = 64 << 10;
  static final int MAX_CHUNK_BYTES = 64 << 10;

  private static final int MAX_REQUEST_LINE_BYTES = 16 << 10;
  private static final int IDLE_TIMEOUT_SECONDS = 300;
  private static final int MAX_STREAMS_PER_CONNECTION = 256;

  private final Vertx vertx;
  private final ConnectionLimitingTransport sockets;
  private final int loops;
  private final MutualTls tls;
  private final ProxySettings settings;
  private final InFlightRequests traffic = new InFlightRequests();
  private final RetryBufferBudget bodies = new RetryBufferBudget();
  private final @Nullable AccessLog accessLog;

  public HttpProxy(
      Vertx vertx,
      ConnectionLimitingTransport sockets,
      int loops,
      ProxySettings settings,
      MutualTls tls) {
    this.tls = tls;
    this.vertx = vertx;
    this.sockets = sockets;
    this.loops = loops;
    this.settings = settings;
    this.accessLog = settings.accessLog() ? new AccessLog(System.out, settings.classifier()) : null;
  }

  /** Takes requests from outside. The future gives the port. */
  public Future<Integer> listenToClients(InetSocketAddress address, UpstreamSelector upstreams) {
    return vertx
        .deployVerticle(new HealthChecks(upstreams, own -> new DecodedUpstreamPool(own, tls)))
        .compose(checking -> listen(address, upstreams, false));
  }

  /** Takes requests that other sidecars have routed. The future gives the port. */
  public Future<Integer> listenToPeers(InetSocketAddress address, UpstreamSelector upstreams) {
    return listen(address, upstreams, true);
  }

  /**
   * Keeps serving while asking clients to close their connections. Returns once there has been no
   * request for {@code quiet}, or after {@code limit}.
   */
  public void drain(Duration quiet, Duration limit) throws InterruptedException {
    traffic.drain(quiet, limit);
  }

  public InFlightRequests traffic() {
    return traffic;
  }

  @Override
  public void close() {
    if (accessLog != null) {
      accessLog.close();
    }
  }

  private Future<Integer> listen(
      InetSocketAddress address, UpstreamSelector upstreams, boolean peers) {
    // Servers that ask Vert.x for the same negative port share one free port.
    int wanted = address.getPort() != 0 ? address.getPort() : peers ? -2 : -1;
    AtomicInteger port = new AtomicInteger();
    class Loop extends AbstractVerticle {
      @Override
      public void start(Promise<Void> started) {
        DecodedUpstreamPool connections = new DecodedUpstreamPool(vertx, tls);
        ContextInternal loop = (ContextInternal) context;
        FastPathUpstreamPool fastPathPool = new FastPathUpstreamPool(loop, tls);
        ResponseTimeoutQueue timeouts = new ResponseTimeoutQueue(settings.responseTimeout());
        vertx.setPeriodic(
            ResponseTimeoutQueue.PRECISION.toMillis(),
            timer -> {
              timeouts.expire(System.nanoTime());
              fastPathPool.expire(System.nanoTime());
            });
        ProxyListener listener =
            new ProxyListener(
                peers, settings, upstreams, connections, timeouts, traffic, bodies, accessLog);
        vertx
            .createHttpServer(peers ? PeerTls.secured(serverOptions(), tls) : serverOptions())
            .connectionHandler(connection -> connection.exceptionHandler(seenByItsRequests -> {}))
            .requestHandler(listener::accept)
            .listen(wanted, address.getAddress().getHostAddress())
            .onSuccess(server -> port.set(server.actualPort()))
            .onSuccess(server ->
                sockets.onFirstRead(
                    server.actualPort(),
                    loop.nettyEventLoop(),
                    client ->
                        FastPathHandler.open(listener, fastPathPool, client, peers && tls.isOn())))
            .<Void>mapEmpty()
            .onComplete(started);
      }
    }
    return vertx
        .deployVerticle(() -> new Loop(), new DeploymentOptions().setInstances(loops))
        .map(deployed -> port.get());
  }

  private static HttpServerOptions serverOptions() {
    return new HttpServerOptions()
        .setHandle100ContinueAutomatically(true)
        .setIdleTimeout(IDLE_TIMEOUT_SECONDS)
        .setMaxInitialLineLength(MAX_REQUEST_LINE_BYTES)
        .setMaxHeaderSize(MAX_HEADER_BYTES)
        .setMaxChunkSize(MAX_CHUNK_BYTES)
        .setPerFrameWebSocketCompressionSupported(false)
        .setPerMessageWebSocketCompressionSupported(false)
        .setInitialSettings(
            new Http2Settings()
                .setMaxConcurrentStreams(MAX_STREAMS_PER_CONNECTION)
                .setMaxHeaderListSize(MAX_HEADER_BYTES));
  }
}
