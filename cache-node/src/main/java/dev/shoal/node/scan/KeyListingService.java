package dev.shoal.node.scan;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.shoal.fleet.v1.KeyListingGrpc;
import dev.shoal.fleet.v1.ListingRequest;
import dev.shoal.fleet.v1.ListingResponse;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.View;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.coherence.NodeRuntime;
import dev.shoal.node.store.KeyWalk;
import dev.shoal.node.store.StorePartition;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Lists this node's keys for the {@link FleetScanner} of any member. */
public final class KeyListingService extends KeyListingGrpc.KeyListingImplBase {
  private static final int MAX_CONCURRENT_LISTINGS = 32;
  private static final int KEYS_PER_STEP = 32;

  /** How long a walk may keep a partition from its other tasks. */
  private static final long TURN_NANOS = TimeUnit.MICROSECONDS.toNanos(500);

  private final Semaphore permits = new Semaphore(MAX_CONCURRENT_LISTINGS);
  private final CoherentNode node;
  private final NodeRuntime runtime;
  private final boolean snapshotMode;

  /**
   * Creates the service.
   *
   * @param snapshotMode whether only homes have keys, and replace their values in one step
   */
  public KeyListingService(CoherentNode node, NodeRuntime runtime, boolean snapshotMode) {
    this.node = node;
    this.runtime = runtime;
    this.snapshotMode = snapshotMode;
  }

  /** Describes a view by what tells whether a member has come or gone. */
  static ListingResponse membershipOf(View view) {
    int newest = view.getMembersList().stream().mapToInt(Member::getId).max().orElse(0);
    return ListingResponse.newBuilder()
        .setEpoch(view.getEpoch())
        .setNewestMember(newest)
        .setLastAttachedId(view.getLastAttachedId())
        .build();
  }

  @Override
  public StreamObserver<ListingRequest> list(StreamObserver<ListingResponse> responses) {
    Listing listing = new Listing(responses);
    var call = (ServerCallStreamObserver<ListingResponse>) responses;
    call.setOnCancelHandler(listing::end);
    call.setOnCloseHandler(listing::end);
    return listing;
  }

  /**
   * In Snapshot mode one state machine, on the first partition's executor, writes every partition.
   */
  private Executor writerOf(int partition) {
    return runtime.executor(snapshotMode ? 0 : partition);
  }

  private final class Listing implements StreamObserver<ListingRequest> {
    private final StreamObserver<ListingResponse> responses;

    /** A walk for each partition, which is complete once that partition is being watched. */
    private final List<CompletableFuture<KeyWalk>> walks = new ArrayList<>();

    private CompletableFuture<?> watching = completedFuture(true);
    private @Nullable KeyPage page;
    private boolean asked;
    private volatile boolean ended;

    Listing(StreamObserver<ListingResponse> responses) {
      this.responses = responses;
    }

    @Override
    public void onNext(ListingRequest request) {
      if (asked) {
        return;
      }
      asked = true;
      if (request.getIncarnation() != node.incarnation()) {
        responses.onError(Status.UNAVAILABLE.withDescription("it has restarted").asException());
      } else if (!permits.tryAcquire()) {
        responses.onError(
            Status.UNAVAILABLE.withDescription("it is busy with other scans").asException());
      } else {
        watch(new KeyPage(request, snapshotMode));
      }
    }

    @Override
    public void onCompleted() {
      KeyPage gathered = page;
      if (gathered == null) {
        if (!asked) {
          responses.onCompleted();
        }
        return;
      }
      var _ =
          watching
              .thenCompose(all ->
                  CompletableFuture.allOf(
                      IntStream.range(0, walks.size())
                          .mapToObj(this::walk)
                          .toArray(CompletableFuture<?>[]::new)))
              .thenApply(all ->
                  membershipOf(node.view().message()).toBuilder()
                      .setPage(gathered.toResponse())
                      .build())
              .whenComplete((response, failure) -> {
                if (failure == null) {
                  responses.onNext(response);
                  responses.onCompleted();
                } else {
                  responses.onError(Status.fromThrowable(failure).asException());
                }
              });
    }

    @Override
    public void onError(Throwable failure) {
      // The cancel handler ends the listing.
    }

    private void watch(KeyPage visitor) {
      page = visitor;
      for (int i = 0; i < node.store().partitionCount(); i++) {
        StorePartition partition = node.store().partition(i);
        walks.add(CompletableFuture.supplyAsync(() -> partition.startWalk(visitor), writerOf(i)));
      }
      watching =
          CompletableFuture.allOf(walks.toArray(CompletableFuture<?>[]::new))
              .thenRun(() -> responses.onNext(ListingResponse.getDefaultInstance()));
    }

    private CompletableFuture<?> walk(int partition) {
      CompletableFuture<Boolean> done = new CompletableFuture<>();
      Executor writer = writerOf(partition);
      Runnable start =
          () -> writer.execute(() -> takeTurn(walks.get(partition).join(), writer, done));
      if (snapshotMode) {
        start.run();
      } else {
        node.enqueue(partition, holder -> holder.afterPresentClaims(start));
      }
      return done;
    }

    private void takeTurn(KeyWalk walk, Executor writer, CompletableFuture<Boolean> done) {
      long start = System.nanoTime();
      while (!ended && walk.step(KEYS_PER_STEP)) {
        if (System.nanoTime() - start > TURN_NANOS) {
          writer.execute(() -> takeTurn(walk, writer, done));
          return;
        }
      }
      if (!ended) {
        done.complete(true);
      }
    }

    /** gRPC calls this once, however the call ends. */
    private void end() {
      ended = true;
      for (int i = 0; i < walks.size(); i++) {
        var _ = walks.get(i).thenAcceptAsync(KeyWalk::close, writerOf(i));
      }
      if (page != null) {
        permits.release();
      }
    }
  }
}
