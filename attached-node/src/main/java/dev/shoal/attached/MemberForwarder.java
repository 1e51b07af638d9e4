package dev.shoal.attached;

import dev.shoal.fleet.v1.View;
import dev.shoal.frontend.api.CacheApi;
import dev.shoal.frontend.api.KeyScanner;
import dev.shoal.node.server.FleetForwarder;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.runtime.grpc.NativeSockets;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.sidecar.fleet.FleetRoutingState;
import dev.shoal.sidecar.fleet.FleetWatcher;
import dev.shoal.sidecar.tier.ForwardingCache;
import dev.shoal.sidecar.tier.MemberChannels;
import io.grpc.ManagedChannel;
import io.netty.channel.EventLoopGroup;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Passes an attached node's calls on to the members, as a sidecar does. Members may have thousands
 * of attached nodes, so it keeps connections to them only while it has calls to pass on.
 */
final class MemberForwarder implements FleetForwarder, AutoCloseable {
  private static final long IDLE_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final List<String> seeds;
  private final EventLoopGroup loops = NativeSockets.newLoops(1, "forwarding");
  private final Function<String, ManagedChannel> channels;
  private final ForwardingCache forwarding;
  private @Nullable FleetWatcher watcher;
  private FleetRoutingState fleet = FleetRoutingState.UNKNOWN;
  private boolean connected;
  private long usedAtNanos;

  /** {@code seeds} are the addresses at which to look for the fleet, as host:port. */
  MemberForwarder(List<String> seeds, MutualTls tls) {
    this.seeds = List.copyOf(seeds);
    channels = address -> MemberChannels.open(address, tls, loops);
    forwarding = ForwardingCache.of(loops, channels, tls);
  }

  @Override
  public CacheApi cache() {
    return connect();
  }

  @Override
  public KeyScanner scanner() {
    return connect();
  }

  /**
   * Takes the members from the node's view while the node is serving, and otherwise asks the fleet
   * for them. Only one thread may call this and {@link #close}.
   */
  void tick(View view, boolean isServing) {
    if (isServing) {
      stopWatching();
      follow(new FleetRoutingState(view, PlanTable.NONE));
    } else if (watcher == null) {
      watcher = FleetWatcher.start(seeds, FleetWatcher.PlanParts.NONE, channels, this::follow);
    }
    disconnectIfIdle();
  }

  @Override
  public void close() {
    stopWatching();
    forwarding.close();
    loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
  }

  private void stopWatching() {
    if (watcher != null) {
      watcher.close();
      watcher = null;
    }
  }

  private synchronized void follow(FleetRoutingState next) {
    if (connected && !next.equals(fleet)) {
      forwarding.update(next);
    }
    fleet = next;
  }

  private synchronized ForwardingCache connect() {
    usedAtNanos = System.nanoTime();
    if (!connected) {
      connected = true;
      forwarding.update(fleet);
    }
    return forwarding;
  }

  private synchronized void disconnectIfIdle() {
    if (connected && System.nanoTime() - usedAtNanos > IDLE_TIMEOUT_NANOS) {
      connected = false;
      forwarding.update(FleetRoutingState.UNKNOWN);
    }
  }
}
