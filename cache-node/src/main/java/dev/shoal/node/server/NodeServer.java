package dev.shoal.node.server;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.PlanSourceGrpc;
import dev.shoal.frontend.warmup.JitWarmUp;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.coherence.NodeKind;
import dev.shoal.node.cores.CoreRebalancer;
import dev.shoal.node.membership.IndexedView;
import dev.shoal.node.tracking.AnalyzerReporter;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTransfer;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Assembles and runs a cache node with its servers. The node serves once fleet control has made it
 * a member.
 */
public final class NodeServer implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(NodeServer.class.getName());

  private static final int LAST_CALLS_TIMEOUT_MILLIS = 500;

  private final NodeDataPlane data;
  private final CompletableFuture<?> warmUp;
  private final NodeLifecycle lifecycle;
  private final PlanTableFetcher plans;
  private final SidecarRoutingPublisher routing = new SidecarRoutingPublisher();
  private final AnalyzerReporter reporter;
  private final Server grpc;
  private final NodeAdminServer admin;

  /**
   * Starts the node. {@code onFault} receives any exception from a bug, after which the node must
   * stop serving.
   */
  public NodeServer(NodeSettings settings, Consumer<Throwable> onFault) throws IOException {
    this(settings, null, onFault);
  }

  /**
   * Starts a node of either kind. An attached node needs a {@code forwarder}, and no other has one.
   */
  public NodeServer(
      NodeSettings settings, @Nullable FleetForwarder forwarder, Consumer<Throwable> onFault)
      throws IOException {
    checkArgument(
        (settings.kind() == NodeKind.ATTACHED) == (forwarder != null),
        "exactly the attached nodes have a forwarder");
    data = new NodeDataPlane(settings, forwarder, onFault);
    CoherentNode node = data.node;
    plans = new PlanTableFetcher(node, settings.tls());
    HealthStatusManager health = new HealthStatusManager();
    report(health, false);

    warmUp = JitWarmUp.start(settings.maxWarmUp(), opened -> new NodeWarmUp(settings, opened));
    lifecycle = new NodeLifecycle(node, ready -> report(health, ready), warmUp);
    reporter =
        new AnalyzerReporter(
            node, data.tracker, plans::activeNumber, data.loops.each(), settings.tls());
    CoreRebalancer rebalancer =
        new CoreRebalancer(
            data.loops.each(),
            data.runtime.executors(),
            Iterables.concat(
                data.memcachedConnections.open(),
                data.redisConnections.open(),
                data.linkConnections.open()),
            Duration.ofSeconds(1),
            System.nanoTime());
    var components =
        new NodeComponents(
            node,
            plans,
            data.tracker,
            reporter,
            routing,
            lifecycle,
            data.pinning,
            rebalancer,
            data.memcachedConnections,
            data.redisConnections);

    data.runtime.drive(
        node,
        () -> {
          lifecycle.tick();
          if (settings.coreRebalancing()) {
            rebalancer.tick(System.nanoTime());
          }
          routing.publish(node.view().message(), plans.active());
        });
    admin =
        new NodeAdminServer(
            settings.addressOf(Listener.NODE_ADMIN),
            lifecycle::isReady,
            () -> NodeMetrics.of(components));
    grpc =
        data.grpc
            .callExecutor(NodeServer::executorFor)
            .addService(new ControlService(components, data.runtime.controlExecutor()))
            .addService(PlanTransfer.source(plans::held))
            .addService(health.getHealthService())
            .addService(ProtoReflectionServiceV1.newInstance())
            .build()
            .start();
    LOG.log(
        Level.INFO,
        "%s listens on port %d, with room for %d MiB in up to %d items. %s"
            .formatted(
                settings.name(),
                grpc.getPort(),
                node.store().usage().getCapacityBytes() >> 20,
                node.store().usage().getCapacityItems(),
                data.pinning.getMessage()));
  }

  /** Returns the port that one of the node's listeners is bound to. */
  public int port(Listener listener) {
    return switch (listener) {
      case CACHE_GRPC -> grpc.getPort();
      case MEMCACHED -> data.memcached.port();
      case REDIS -> requireNonNull(data.redis, "the Redis port is closed").port();
      case NODE_ADMIN -> admin.port();
      default -> throw new IllegalArgumentException("a node has no " + listener + " listener");
    };
  }

  public IndexedView view() {
    return data.node.view();
  }

  public PlanTable activePlan() {
    return plans.active();
  }

  /** See {@link CoherentNode#isServing}. */
  public boolean isServing() {
    return data.node.isServing();
  }

  /** Returns the port of the cache API. */
  public int grpcPort() {
    return port(Listener.CACHE_GRPC);
  }

  /** Starts the drain that {@link #drain} waits for. The node goes on serving its clients. */
  public void askToBeDrained() {
    lifecycle.askToBeDrained();
  }

  /**
   * Asks fleet control for a drain and waits for it, and then lets the calls in progress finish.
   */
  public void drain(Duration timeout) throws InterruptedException {
    if (!timeout.isZero()) {
      askToBeDrained();
      lifecycle.awaitDrain(timeout);
      data.loops.control().submit(routing::end).await();
      grpc.shutdown();
      CompletableFuture<?> linksEnded =
          data.linkConnections
              .announceStop()
              .completeOnTimeout(false, LAST_CALLS_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS);
      // Peers' streams never end by themselves, so this wait usually runs to its end.
      grpc.awaitTermination(LAST_CALLS_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS);
      linksEnded.join();
    }
  }

  /** Stops at once. Unless the node was drained first, the fleet treats that as a crash. */
  @Override
  public void close() {
    warmUp.cancel(false);
    admin.close();
    grpc.shutdownNow();
    reporter.close();
    data.close();
  }

  /**
   * Halts the process after a bug. The fleet is built to survive a crash, but a node that went on
   * with half-updated state could serve stale data.
   */
  public static void halt(Throwable fault) {
    LOG.log(Level.ERROR, "stopping on a bug", fault);
    Runtime.getRuntime().halt(1);
  }

  /**
   * Serves plan downloads and key probes on a virtual thread, because a large one would block a
   * core's event loop.
   */
  private static <Q, A> @Nullable Executor executorFor(ServerCall<Q, A> call, Metadata headers) {
    MethodDescriptor<Q, A> method = call.getMethodDescriptor();
    return PlanSourceGrpc.SERVICE_NAME.equals(method.getServiceName())
            || method
                .getFullMethodName()
                .equals(NodeControlGrpc.getProbeKeysMethod().getFullMethodName())
        ? Thread::startVirtualThread
        : null;
  }

  private static void report(HealthStatusManager health, boolean ready) {
    health.setStatus(
        HealthStatusManager.SERVICE_NAME_ALL_SERVICES,
        ready ? ServingStatus.SERVING : ServingStatus.NOT_SERVING);
  }
}
