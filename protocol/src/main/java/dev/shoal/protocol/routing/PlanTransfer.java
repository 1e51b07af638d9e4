package dev.shoal.protocol.routing;

import dev.shoal.fleet.v1.GetPlanRequest;
import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.fleet.v1.PlanSourceGrpc;
import io.grpc.BindableService;
import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** The server and the client for downloading a plan's tables over gRPC. */
public final class PlanTransfer {
  private static final Duration DEADLINE = Duration.ofSeconds(30);

  private PlanTransfer() {}

  /** Serves the plans that {@code held} lists at the time of each call. */
  public static BindableService source(Supplier<List<PlanTable>> held) {
    return relay(request -> answer(request, held.get()));
  }

  /** Returns the chunks that answer a request, or empty if its plan is not among those held. */
  public static Optional<Iterator<PlanChunk>> answer(GetPlanRequest request, List<PlanTable> held) {
    List<GroupTable> bases = held.stream().map(PlanTable::groups).toList();
    return held.stream()
        .filter(plan -> plan.number() == request.getNumber())
        .findFirst()
        .map(plan -> PlanChunks.of(plan, request, bases));
  }

  /** Serves the chunks that {@code answers} gives, no faster than each caller reads them. */
  public static BindableService relay(
      Function<GetPlanRequest, Optional<Iterator<PlanChunk>>> answers) {
    return new PlanSourceGrpc.PlanSourceImplBase() {
      @Override
      public void getPlan(GetPlanRequest request, StreamObserver<PlanChunk> response) {
        Optional<Iterator<PlanChunk>> chunks = answers.apply(request);
        if (chunks.isEmpty()) {
          String message = "plan " + request.getNumber() + " is not held here";
          response.onError(Status.NOT_FOUND.withDescription(message).asException());
          return;
        }
        ServerCallStreamObserver<PlanChunk> caller = (ServerCallStreamObserver<PlanChunk>) response;
        caller.setOnCancelHandler(() -> {});
        caller.setOnReadyHandler(new ChunkPump(chunks.get(), caller));
      }
    };
  }

  /**
   * Blocks until the plan has arrived, or throws {@link io.grpc.StatusRuntimeException}. If the
   * source has {@code base} too, only the differences from it travel.
   */
  public static PlanTable fetch(Channel source, int number, GroupTable base) {
    return PlanChunks.read(download(source, PlanChunks.request(number, base).build()), base);
  }

  /** Starts a download. The iterator blocks for each chunk. */
  public static Iterator<PlanChunk> download(Channel source, GetPlanRequest request) {
    return PlanSourceGrpc.newBlockingStub(source).withDeadlineAfter(DEADLINE).getPlan(request);
  }

  /** Sends chunks whenever gRPC has room for more. gRPC never runs it twice at once. */
  private static final class ChunkPump implements Runnable {
    private final Iterator<PlanChunk> chunks;
    private final ServerCallStreamObserver<PlanChunk> caller;
    private boolean ended;

    ChunkPump(Iterator<PlanChunk> chunks, ServerCallStreamObserver<PlanChunk> caller) {
      this.chunks = chunks;
      this.caller = caller;
    }

    @Override
    public void run() {
      try {
        while (!ended && caller.isReady()) {
          if (chunks.hasNext()) {
            caller.onNext(chunks.next());
          } else {
            ended = true;
            caller.onCompleted();
          }
        }
      } catch (StatusRuntimeException relayed) {
        ended = true;
        caller.onError(relayed);
      }
    }
  }
}
