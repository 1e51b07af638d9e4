package dev.shoal.attached;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import dev.shoal.fleet.v1.View;
import dev.shoal.node.membership.IndexedView;
import dev.shoal.node.server.NodeServer;
import dev.shoal.node.server.NodeSettings;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.sidecar.HttpRouting;
import dev.shoal.sidecar.proxy.ProxySettings;
import dev.shoal.sidecar.routing.RequestClassifier;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A running attached node, with the sidecar that routes HTTP within its pool if there is to be one.
 */
final class AttachedNodeServer implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(AttachedNodeServer.class.getName());
  private static final long TICK_MILLIS = 50;

  /** What the routes are made from. They are made again only when this changes. */
  private record RouteInputs(IndexedView view, int plan, boolean isServing) {}

  private final Duration drainTimeout;
  private final MemberForwarder forwarder;
  private final NodeServer node;
  private final @Nullable HttpRouting http;
  private final Map<Listener, Integer> httpPorts = new EnumMap<>(Listener.class);
  private final ScheduledExecutorService ticker =
      Executors.newSingleThreadScheduledExecutor(
          Thread.ofPlatform().daemon().name("attached").factory());
  private PoolRoutes routes = PoolRoutes.NONE;
  private @Nullable RouteInputs routedBy;

  /**
   * Starts serving, whether or not a fleet answers. {@code onFault} is as for {@link NodeServer}.
   */
  AttachedNodeServer(AttachedNodeFlags flags, Consumer<Throwable> onFault) throws IOException {
    NodeSettings settings = flags.nodeSettings();
    Map<Listener, InetSocketAddress> httpAddresses = flags.httpAddresses();
    drainTimeout = flags.shared.drainTimeout();
    forwarder =
        new MemberForwarder(
            flags.nodes.stream().map(HostAndPort::toString).toList(), settings.tls());
    forwarder.tick(View.getDefaultInstance(), /* isServing= */ false);
    node = new NodeServer(settings, forwarder, onFault);
    http = flags.application == null ? null : newHttpRouting(flags, settings.tls());
    for (Map.Entry<Listener, InetSocketAddress> listener : httpAddresses.entrySet()) {
      httpPorts.put(listener.getKey(), bind(listener.getKey(), listener.getValue()));
    }
    var _ = ticker.scheduleWithFixedDelay(this::tick, 0, TICK_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Returns the port that one of the listeners is bound to. */
  int port(Listener listener) {
    Integer port = httpPorts.get(listener);
    return port != null ? port : node.port(listener);
  }

  /** Leaves the pool and hands the last copies to the members, while the last HTTP requests end. */
  void drain() throws InterruptedException {
    long start = System.nanoTime();
    node.askToBeDrained();
    if (http != null) {
      http.drain(drainTimeout.dividedBy(2));
    }
    Duration left = drainTimeout.minusNanos(System.nanoTime() - start);
    node.drain(left.isNegative() ? Duration.ZERO : left);
  }

  @Override
  public void close() {
    ticker.close();
    if (http != null) {
      http.close();
    }
    node.close();
    forwarder.close();
  }

  private void tick() {
    try {
      boolean isServing = node.isServing();
      IndexedView view = node.view();
      PlanTable plan = node.activePlan();
      RouteInputs inputs = new RouteInputs(view, plan.number(), isServing);
      if (http != null && !inputs.equals(routedBy)) {
        routedBy = inputs;
        routes = routes.next(view, plan, isServing);
        http.follow(routes.state(), routes.ownName());
      }
      forwarder.tick(view.message(), isServing);
    } catch (RuntimeException failure) {
      LOG.log(System.Logger.Level.ERROR, "the routes could not be updated", failure);
    }
  }

  private int bind(Listener listener, InetSocketAddress address) throws IOException {
    try {
      return requireNonNull(http).serve(listener, address);
    } catch (CompletionException failure) {
      throw new IOException(
          "cannot listen on " + address + ": " + Throwables.getRootCause(failure).getMessage(),
          failure);
    }
  }

  private static HttpRouting newHttpRouting(AttachedNodeFlags flags, MutualTls tls) {
    ProxySettings proxy =
        new ProxySettings(
            new RequestClassifier(),
            Duration.ofSeconds(HttpRouting.DEFAULT_RESPONSE_TIMEOUT_SECONDS),
            /* accessLog= */ false);
    return new HttpRouting(
        new HttpRouting.Settings(
            flags.shared.name(), flags.application, HttpRouting.DEFAULT_MAX_CONNECTIONS, proxy),
        tls.forAttachedServers(),
        () -> true);
  }
}
