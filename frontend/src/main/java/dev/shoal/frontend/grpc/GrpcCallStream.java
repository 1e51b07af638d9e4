package dev.shoal.frontend.grpc;

import dev.shoal.cache.v1.Failure;
import dev.shoal.cache.v1.StreamRequest;
import dev.shoal.cache.v1.StreamResponse;
import dev.shoal.frontend.api.ValidatedCacheCalls;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/**
 * Serves the pipelined calls of one gRPC stream, several at a time. It requests no more calls while
 * the client is not reading responses, which bounds the memory of a stream.
 */
final class GrpcCallStream implements StreamObserver<StreamRequest> {
  private static final int MAX_CONCURRENT_CALLS = 16;

  private final ValidatedCacheCalls calls;
  private final ServerCallStreamObserver<StreamResponse> responses;
  private int running;
  private int freeCallSlots;
  private boolean ended;

  GrpcCallStream(ValidatedCacheCalls calls, ServerCallStreamObserver<StreamResponse> responses) {
    this.calls = calls;
    this.responses = responses;
    responses.setOnCancelHandler(() -> {});
    responses.setOnReadyHandler(this::askForMore);
    responses.disableAutoRequest();
    responses.request(MAX_CONCURRENT_CALLS);
  }

  @Override
  public void onNext(StreamRequest request) {
    synchronized (this) {
      running++;
    }
    GrpcCacheService.attempt(() -> start(request))
        .exceptionally(GrpcCallStream::failed)
        .thenAccept(response -> answer(response.setId(request.getId()).build()));
  }

  @Override
  public void onError(Throwable failure) {
    // The client has left, and the calls under way end by themselves.
  }

  @Override
  public synchronized void onCompleted() {
    ended = true;
    if (running == 0) {
      responses.onCompleted();
    }
  }

  private CompletableFuture<StreamResponse.Builder> start(StreamRequest request) {
    StreamResponse.Builder response = StreamResponse.newBuilder();
    return switch (request.getCallCase()) {
      case GET -> calls.get(request.getGet()).thenApply(response::setGet);
      case FILL -> calls.fill(request.getFill()).thenApply(response::setFill);
      case SET -> calls.set(request.getSet()).thenApply(response::setSet);
      case DELETE -> calls.delete(request.getDelete()).thenApply(response::setDelete);
      case BEGIN_WRITE ->
          calls.beginWrite(request.getBeginWrite()).thenApply(response::setBeginWrite);
      case RENEW_WRITE ->
          calls.renewWrite(request.getRenewWrite()).thenApply(response::setRenewWrite);
      case END_WRITE -> calls.endWrite(request.getEndWrite()).thenApply(response::setEndWrite);
      case COMPARE_AND_SET ->
          calls.compareAndSet(request.getCompareAndSet()).thenApply(response::setCompareAndSet);
      case INCREMENT -> calls.increment(request.getIncrement()).thenApply(response::setIncrement);
      case INVALIDATE ->
          calls.invalidate(request.getInvalidate()).thenApply(response::setInvalidate);
      case SNAPSHOT_GET ->
          calls.snapshotGet(request.getSnapshotGet()).thenApply(response::setSnapshotGet);
      case COMMIT -> calls.commit(request.getCommit()).thenApply(response::setCommit);
      case CALL_NOT_SET ->
          throw Status.UNIMPLEMENTED
              .withDescription("the request holds no call that this release knows")
              .asRuntimeException();
    };
  }

  private static StreamResponse.Builder failed(Throwable cause) {
    Status status = Status.fromThrowable(cause);
    return StreamResponse.newBuilder()
        .setFailure(
            Failure.newBuilder()
                .setCode(status.getCode().value())
                .setMessage(Objects.requireNonNullElse(status.getDescription(), "")));
  }

  private synchronized void answer(StreamResponse response) {
    responses.onNext(response);
    freeCallSlots++;
    if (--running == 0 && ended) {
      responses.onCompleted();
    } else {
      askForMore();
    }
  }

  private synchronized void askForMore() {
    if (freeCallSlots > 0 && responses.isReady()) {
      int more = freeCallSlots;
      freeCallSlots = 0;
      responses.request(more);
    }
  }
}
