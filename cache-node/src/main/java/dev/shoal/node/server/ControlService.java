package dev.shoal.node.server;

import com.google.protobuf.ByteString;
import dev.shoal.fleet.v1.GetStatusRequest;
import dev.shoal.fleet.v1.Load;
import dev.shoal.fleet.v1.NodeControlGrpc;
import dev.shoal.fleet.v1.NodeOrders;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.ProbeKeysRequest;
import dev.shoal.fleet.v1.ProbeKeysResponse;
import dev.shoal.fleet.v1.Routing;
import dev.shoal.fleet.v1.WatchRoutingRequest;
import dev.shoal.frontend.grpc.GrpcCacheService;
import dev.shoal.node.store.StoreReader;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.BitSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * The gRPC service through which fleet control gives a node its orders and reads its status. Its
 * work runs on the control loop.
 */
final class ControlService extends NodeControlGrpc.NodeControlImplBase {

  private final NodeComponents components;
  private final Executor controlLoop;

  ControlService(NodeComponents components, Executor controlLoop) {
    this.components = components;
    this.controlLoop = controlLoop;
  }

  @Override
  public void sync(NodeOrders orders, StreamObserver<NodeStatus> response) {
    answer(() -> applyOrders(orders), response);
  }

  @Override
  public void getStatus(GetStatusRequest request, StreamObserver<NodeStatus> response) {
    answer(components.node()::status, response);
  }

  @Override
  public void watchRouting(WatchRoutingRequest request, StreamObserver<Routing> watcher) {
    components.routing().add((ServerCallStreamObserver<Routing>) watcher);
  }

  /** A probe needs no control loop, because any thread can read the store without a lock. */
  @Override
  public void probeKeys(ProbeKeysRequest request, StreamObserver<ProbeKeysResponse> response) {
    GrpcCacheService.answer(() -> CompletableFuture.completedFuture(probe(request)), response);
  }

  private ProbeKeysResponse probe(ProbeKeysRequest request) {
    if (request.getKeyHashesCount() > CacheApiLimits.PROBED_KEYS) {
      throw Status.INVALID_ARGUMENT
          .withDescription("a probe has at most " + CacheApiLimits.PROBED_KEYS + " keys")
          .asRuntimeException();
    }
    StoreReader store = components.node().store().newReader();
    BitSet held = new BitSet();
    for (int key = 0; key < request.getKeyHashesCount(); key++) {
      held.set(key, store.mightHold(request.getKeyHashes(key)));
    }
    return ProbeKeysResponse.newBuilder().setHeld(ByteString.copyFrom(held.toByteArray())).build();
  }

  private NodeStatus.Builder applyOrders(NodeOrders orders) {
    NodeStatus.Builder status = components.node().applyOrders(orders);
    boolean current = orders.getViewNumber() >= status.getViewNumber();
    if (orders.getIncarnation() == components.node().incarnation() && current) {
      components.plans().follow(orders);
      components.reporter().reportTo(orders.getAnalyzerAddress());
      components.lifecycle().heardFromControl();
      status.setLoad(
          Load.newBuilder()
              .setLoops(components.rebalancer().cores().size())
              .setBusyNanos(components.busyNanos())
              .addAllSampledKeys(
                  components.tracker().missRatioSampler().take(orders.getSampleBits())));
    }
    return status;
  }

  private void answer(Supplier<NodeStatus.Builder> work, StreamObserver<NodeStatus> response) {
    // With a handler set, answering a caller that has left does nothing instead of throwing.
    ((ServerCallStreamObserver<NodeStatus>) response).setOnCancelHandler(() -> {});
    controlLoop.execute(() -> {
      response.onNext(
          work.get()
              .setStopping(components.lifecycle().isStopping())
              .setWarmingUp(components.lifecycle().isWarmingUp())
              .setActivePlan(components.plans().activeNumber())
              .setStagedPlan(components.plans().stagedNumber())
              .setCounters(components.tracker().counters())
              .setPinning(components.pinning())
              .setMaxAttachedNodes(
                  NodeMemoryBudget.attachedNodesIn(Runtime.getRuntime().maxMemory()))
              .build());
      response.onCompleted();
    });
  }
}
