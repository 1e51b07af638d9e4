package dev.shoal.client;

import static java.lang.System.Logger.Level.INFO;

import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.client.CallTransport.Caller;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * The client's own node and the others that it may fall back to. Calls go to one of them at a time.
 * While that is not the client's own, a probe tries every second whether its own can write again.
 */
final class NodeRoutes implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());
  private static final Duration PROBE_INTERVAL = Duration.ofSeconds(1);

  /** A discard changes nothing, but only a node that can reach the key's home can confirm it. */
  private static final DeleteRequest PROBE =
      DeleteRequest.newBuilder().addKeys(Shoal.HEALTH_KEY).setDiscard(true).build();

  private final List<CallTransport> all;
  private volatile CallTransport current;
  private volatile boolean closed;
  private @Nullable Future<?> probes;

  /** The first is the client's own node. */
  NodeRoutes(List<CallTransport> all) {
    this.all = List.copyOf(all);
    current = own();
    current.connect();
  }

  List<CallTransport> all() {
    return all;
  }

  CallTransport own() {
    return all.get(0);
  }

  CallTransport current() {
    return current;
  }

  boolean isClosed() {
    return closed;
  }

  /**
   * Moves on to the next node if this one was unreachable, unless another call has already done so.
   */
  synchronized void onFailure(CallTransport route, Throwable failure) {
    if (CallFailures.isUnreachable(failure) && route.equals(current)) {
      use(all.get((all.indexOf(route) + 1) % all.size()));
    }
  }

  synchronized void use(CallTransport route) {
    if (closed) {
      return;
    }
    current = route;
    if (route.equals(own())) {
      stopProbes();
    } else if (probes == null) {
      LOG.log(INFO, "Calls go to " + route.address() + " while " + own().address() + " is away");
      probes = ClientTimer.every(PROBE_INTERVAL.toNanos(), this::probe);
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    stopProbes();
    all.forEach(CallTransport::close);
  }

  private void probe() {
    own()
        .call(CacheGrpc.getDeleteMethod(), PROBE, PROBE_INTERVAL, Caller.GOES_ON)
        .thenRun(() -> use(own()));
  }

  private void stopProbes() {
    if (probes != null) {
      probes.cancel(false);
      probes = null;
    }
  }
}
