package dev.shoal.node.server;

import dev.shoal.fleet.v1.GetStatusRequest;
import dev.shoal.fleet.v1.Load;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.NodeOrders;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.Pinning;
import dev.shoal.fleet.v1.Routing;
import dev.shoal.fleet.v1.WatchRoutingRequest;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.cores.CoreEventLoop;
import dev.shoal.node.cores.CoreLoadMonitor;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.node.tracking.AnalyzerReporter;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * The gRPC service through which fleet control gives a node its orders and reads its status. Its
 * work runs on the control loop.
 */
final class ControlService extends NodeControlGrpc.NodeControlImplBase {
  /** The components of a node that orders affect and that status and metrics describe. */
  record Parts(
      CoherentNode node,
      PlanTableFetcher plans,
      AccessTracker tracker,
      AnalyzerReporter reporter,
      SidecarRoutingPublisher routing,
      NodeLifecycle lifecycle,
      Pinning pinning,
      CoreLoadMonitor load) {
    long busyNanos() {
      return load.cores().stream().mapToLong(CoreEventLoop::busyNanos).sum();
    }
  }

  private final Parts parts;
  private final Executor controlLoop;

  ControlService(Parts parts, Executor controlLoop) {
    this.parts = parts;
    this.controlLoop = controlLoop;
  }

  @Override
  public void sync(NodeOrders orders, StreamObserver<NodeStatus> response) {
    answer(() -> obey(orders), response);
  }

  @Override
  public void getStatus(GetStatusRequest request, StreamObserver<NodeStatus> response) {
    answer(parts.node()::status, response);
  }

  @Override
  public void watchRouting(WatchRoutingRequest request, StreamObserver<Routing> watcher) {
    parts.routing().add((ServerCallStreamObserver<Routing>) watcher);
  }

  private NodeStatus.Builder obey(NodeOrders orders) {
    NodeStatus.Builder status = parts.node().obey(orders);
    boolean current = orders.getViewNumber() >= status.getViewNumber();
    if (orders.getIncarnation() == parts.node().incarnation() && current) {
      parts.plans().follow(orders);
      parts.reporter().reportTo(orders.getAnalyzerAddress());
      parts.lifecycle().heardFromControl();
      status.setLoad(
          Load.newBuilder()
              .setLoops(parts.load().cores().size())
              .setBusyNanos(parts.busyNanos())
              .addAllSampledKeys(parts.tracker().reuse().take(orders.getSampleBits())));
    }
    return status;
  }

  private void answer(Supplier<NodeStatus.Builder> work, StreamObserver<NodeStatus> response) {
    // With a handler set, answering a caller that has left does nothing instead of throwing.
    ((ServerCallStreamObserver<NodeStatus>) response).setOnCancelHandler(() -> {});
    controlLoop.execute(() -> {
      response.onNext(
          work.get()
              .setStopping(parts.lifecycle().isStopping())
              .setActivePlan(parts.plans().activeNumber())
              .setStagedPlan(parts.plans().stagedNumber())
              .setCounters(parts.tracker().counters())
              .setPinning(parts.pinning())
              .build());
      response.onCompleted();
    });
  }
}
