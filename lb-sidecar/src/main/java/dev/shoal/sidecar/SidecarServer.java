package dev.shoal.sidecar;

import static java.lang.System.Logger.Level.INFO;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import dev.shoal.frontend.warmup.JitWarmUp;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.grpc.NativeSockets;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import dev.shoal.sidecar.fleet.FleetWatcher;
import dev.shoal.sidecar.tier.CacheTierServers;
import dev.shoal.sidecar.tier.CacheTierWarmUp;
import dev.shoal.sidecar.tier.MemberChannels;
import io.grpc.ManagedChannel;
import io.netty.channel.EventLoopGroup;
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

  private final SidecarFlags flags;
  private final MutualTls tls;
  private final HttpRouting http;
  private final EventLoopGroup cacheLoops = NativeSockets.newLoops(HttpRouting.LOOPS, "cache");
  private final CacheTierServers tier;

  private final boolean servesCacheApi;
  private final CompletableFuture<?> warmUp;
  private final Map<String, Integer> ports = new LinkedHashMap<>();
  private @Nullable FleetWatcher watcher;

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
    http =
        new HttpRouting(
            new HttpRouting.Settings(
                flags.name, flags.application, flags.maxConnections, flags.proxySettings()),
            tls,
            this::isReady);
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
      http.drain(Duration.ofSeconds(flags.drainTimeoutSeconds));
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
            servesCacheApi ? FleetWatcher.PlanParts.ALL : FleetWatcher.PlanParts.ROUTES,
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
      default -> http.serve(listener, address);
    };
  }

  private boolean isReady() {
    return !stopping
        && warmUp.isDone()
        && (flags.application != null || !http.fleet().active().isEmpty());
  }

  private void follow(FleetRoutingState heard) {
    FleetRoutingState next = heard.seenFrom(flags.name, flags.zone);
    if (servesCacheApi) {
      tier.update(next);
    }
    http.follow(next, flags.name);
  }

  private ManagedChannel channelTo(String address) {
    return MemberChannels.open(address, tls, cacheLoops);
  }

  private void stop() {
    if (watcher != null) {
      watcher.close();
    }
    tier.close();
    http.close();
    cacheLoops.shutdownGracefully(50, 1000, TimeUnit.MILLISECONDS).awaitUninterruptibly();
  }
}
