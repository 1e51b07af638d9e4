package dev.shoal.node.api;

import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.SnapshotGetRequest;
import dev.shoal.frontend.api.CacheApi;
import dev.shoal.frontend.grpc.GrpcCacheService;
import dev.shoal.frontend.link.LinkHandler;
import dev.shoal.local.v1.AttachRequest;
import dev.shoal.local.v1.Attachment;
import dev.shoal.local.v1.GetRestRequest;
import dev.shoal.local.v1.ReadPermit;
import dev.shoal.local.v1.Reported;
import dev.shoal.local.v1.SharedCall;
import dev.shoal.local.v1.SharedMemoryGrpc;
import dev.shoal.local.v1.SharedReads;
import dev.shoal.local.v1.SnapshotGetWithPermitResponse;
import dev.shoal.memory.SnapshotReadPermit;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.store.StoreReader;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.node.tracking.CallReadSet;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Tells a client in the same pod where the store's file is, and counts the reads that the client
 * makes from it.
 */
public final class SharedMemoryService extends SharedMemoryGrpc.SharedMemoryImplBase {
  private final CoherentNode node;
  private final AccessTracker tracker;
  private final CacheApi cache;
  private final Path file;

  public SharedMemoryService(CoherentNode node, AccessTracker tracker, CacheApi cache, Path file) {
    this.node = node;
    this.tracker = tracker;
    this.cache = cache;
    this.file = file;
  }

  @Override
  public void attach(AttachRequest request, StreamObserver<Attachment> response) {
    GrpcCacheService.answer(() -> attach(request), response);
  }

  @Override
  public void getRest(GetRestRequest request, StreamObserver<GetResponse> response) {
    GrpcCacheService.answer(() -> getRest(request), response);
  }

  @Override
  public void report(SharedReads reads, StreamObserver<Reported> response) {
    GrpcCacheService.answer(() -> report(reads), response);
  }

  @Override
  public void snapshotGetWithPermit(
      SnapshotGetRequest request, StreamObserver<SnapshotGetWithPermitResponse> response) {
    GrpcCacheService.answer(() -> snapshotGetWithPermit(request), response);
  }

  public List<LinkHandler<?>> linkHandlers() {
    return List.of(
        LinkHandler.of(
            SharedMemoryGrpc.getSnapshotGetWithPermitMethod(), this::snapshotGetWithPermit),
        LinkHandler.of(SharedMemoryGrpc.getGetRestMethod(), this::getRest),
        LinkHandler.of(SharedMemoryGrpc.getReportMethod(), this::report));
  }

  private CompletableFuture<Attachment> attach(AttachRequest request) {
    boolean versioned = cache instanceof SnapshotCacheApi;
    if (versioned && !request.getAcceptsVersioned()) {
      throw notInThisMode();
    }
    if (!request.getAcceptsResumedLeases()) {
      node.store().leases().endTermsAtEveryLapse();
    }
    return CompletableFuture.completedFuture(
        Attachment.newBuilder()
            .setPath(file.toString())
            .setIncarnation(node.incarnation())
            .setNanos(node.now().nanos())
            .setVersioned(versioned)
            .build());
  }

  private CompletableFuture<GetResponse> getRest(GetRestRequest request) {
    if (!(cache instanceof SharedCopiesApi copies)) {
      throw notInThisMode();
    }
    CacheApiLimits.checkKeys(request.getRest().getContext(), request.getRest().getKeysList());
    return copies.getRest(request.getRest(), take(request.getFound()));
  }

  private CompletableFuture<SnapshotGetWithPermitResponse> snapshotGetWithPermit(
      SnapshotGetRequest request) {
    if (!(cache instanceof SnapshotCacheApi versions)) {
      throw notInThisMode();
    }
    CacheApiLimits.checkKeys(request.getContext(), request.getKeysList());
    return versions
        .snapshotGetWithPermit(request)
        .thenApply(read ->
            SnapshotGetWithPermitResponse.newBuilder()
                .setResponse(read.response())
                .setPermit(toMessage(read.permit()))
                .build());
  }

  private ReadPermit.Builder toMessage(SnapshotReadPermit permit) {
    ReadPermit.Builder message =
        ReadPermit.newBuilder()
            .setIncarnation(node.incarnation())
            .setEpoch(permit.epoch())
            .putAllClock(permit.clock())
            .addAllRuns(permit.runs())
            .setPurgedThrough(permit.purgedThrough());
    for (SnapshotReadPermit.SlotTenure range : permit.homeSlots()) {
      message
          .addHomeSlotsBuilder()
          .setFirst(range.first())
          .setLast(range.last())
          .setSince(range.since());
    }
    return message;
  }

  private static RuntimeException notInThisMode() {
    return Status.UNIMPLEMENTED
        .withDescription("the node's consistency mode does not have this way of reading")
        .asRuntimeException();
  }

  private CompletableFuture<Reported> report(SharedReads reads) {
    long sampled = reads.getCallsList().stream().mapToLong(SharedCall::getHashesCount).sum();
    double weight = Math.max(1, (double) reads.getKeys() / Math.max(1, sampled));
    reads.getCallsList().forEach(call -> tracker.sample(take(call), weight));
    tracker.readShared(Math.max(0, reads.getKeys()));
    return CompletableFuture.completedFuture(Reported.getDefaultInstance());
  }

  /**
   * Checks a call that the client reported, and tells the eviction policy of its reads. The client
   * cannot do that itself, because it maps the memory read-only.
   */
  private CallReadSet take(SharedCall call) {
    int count = call.getHashesCount();
    if (count != call.getSizesCount()
        || count > CacheApiLimits.BATCH_KEYS
        || call.getRequestType().length() > CacheApiLimits.REQUEST_TYPE_CHARS) {
      throw Status.INVALID_ARGUMENT
          .withDescription("a report of reads is malformed")
          .asRuntimeException();
    }
    StoreReader store = node.store().newReader();
    CallReadSet accesses = new CallReadSet(count).begin(call.getRequestType());
    for (int i = 0; i < count; i++) {
      store.recordRead(call.getHashes(i));
      accesses.add(call.getHashes(i), call.getSizes(i), Outcome.OUTCOME_LOCAL);
    }
    return accesses;
  }
}
