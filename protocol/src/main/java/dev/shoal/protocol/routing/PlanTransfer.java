package dev.shoal.protocol.routing;

import dev.shoal.fleet.v1.GetPlanRequest;
import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.fleet.v1.PlanSourceGrpc;
import io.grpc.BindableService;
import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.Optional;
import java.util.function.IntFunction;

/** The server and the client for downloading a plan's tables over gRPC. */
public final class PlanTransfer {
  private static final Duration DEADLINE = Duration.ofSeconds(30);

  private PlanTransfer() {}

  /** Serves the plans that {@code held} finds by number. */
  public static BindableService source(IntFunction<Optional<PlanTable>> held) {
    return new PlanSourceGrpc.PlanSourceImplBase() {
      @Override
      public void getPlan(GetPlanRequest request, StreamObserver<PlanChunk> chunks) {
        Optional<PlanTable> plan = held.apply(request.getNumber());
        if (plan.isEmpty()) {
          String message = "plan " + request.getNumber() + " is not held here";
          chunks.onError(Status.NOT_FOUND.withDescription(message).asException());
          return;
        }
        plan.get().toChunks().forEach(chunks::onNext);
        chunks.onCompleted();
      }
    };
  }

  /** Blocks until the plan has arrived, or throws {@link io.grpc.StatusRuntimeException}. */
  public static PlanTable fetch(Channel source, int number) {
    return PlanTable.fromChunks(
        PlanSourceGrpc.newBlockingStub(source)
            .withDeadlineAfter(DEADLINE)
            .getPlan(GetPlanRequest.newBuilder().setNumber(number).build()));
  }
}
