package dev.shoal.node.scan;

import dev.shoal.fleet.v1.KeyListingGrpc;
import dev.shoal.fleet.v1.ListingRequest;
import dev.shoal.fleet.v1.ListingResponse;
import dev.shoal.fleet.v1.Member;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** The caller's side of one member's key listing. */
final class MemberListing implements StreamObserver<ListingResponse> {
  private static final Duration WATCH_TIMEOUT = Duration.ofSeconds(3);
  private static final Duration LISTING_TIMEOUT = Duration.ofMinutes(1);

  private final String name;
  private final CompletableFuture<Boolean> watching = new CompletableFuture<>();
  private final CompletableFuture<ListingResponse> listed = new CompletableFuture<>();
  private final ClientCallStreamObserver<ListingRequest> requests;

  MemberListing(Member member, ManagedChannel channel, ListingRequest.Builder request) {
    name = member.getName();
    requests =
        (ClientCallStreamObserver<ListingRequest>)
            KeyListingGrpc.newStub(channel).withDeadlineAfter(LISTING_TIMEOUT).list(this);
    requests.onNext(request.setIncarnation(member.getIncarnation()).build());
  }

  /** Completes once the member watches its store. */
  CompletableFuture<Boolean> watching() {
    return watching
        .completeOnTimeout(false, WATCH_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
        .thenApply(answered -> {
          if (!answered) {
            throw failure(Status.UNAVAILABLE.withDescription("it does not answer"));
          }
          return true;
        });
  }

  /** Has the member walk its store. */
  CompletableFuture<ListingResponse> finish() {
    requests.onCompleted();
    return listed;
  }

  void cancelIfUnfinished() {
    if (!listed.isDone()) {
      requests.cancel("the scan has failed at another member", null);
    }
  }

  @Override
  public void onNext(ListingResponse response) {
    if (!watching.complete(true) && response.hasPage()) {
      listed.complete(response);
    }
  }

  @Override
  public void onError(Throwable cause) {
    RuntimeException failure = failure(Status.fromThrowable(cause));
    watching.completeExceptionally(failure);
    listed.completeExceptionally(failure);
  }

  @Override
  public void onCompleted() {
    if (!listed.isDone()) {
      onError(Status.UNAVAILABLE.withDescription("it sent no keys").asException());
    }
  }

  private RuntimeException failure(Status cause) {
    Status reported =
        switch (cause.getCode()) {
          case UNIMPLEMENTED -> Status.UNIMPLEMENTED.withDescription("it is of an earlier release");
          case RESOURCE_EXHAUSTED -> cause;
          default -> Status.UNAVAILABLE.withDescription(cause.getDescription());
        };
    return reported
        .withDescription(name + " cannot list its keys: " + reported.getDescription())
        .asRuntimeException();
  }
}
