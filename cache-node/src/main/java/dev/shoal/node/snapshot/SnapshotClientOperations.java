package dev.shoal.node.snapshot;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Abort;
import dev.shoal.cache.v1.CommitResponse;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.KeyVersion;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.fleet.v1.Effect;
import dev.shoal.fleet.v1.Fetch;
import dev.shoal.fleet.v1.Fetched;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.Mutation;
import dev.shoal.fleet.v1.Purge;
import dev.shoal.fleet.v1.Renew;
import dev.shoal.fleet.v1.SnapshotMessage;
import dev.shoal.fleet.v1.Visibility;
import dev.shoal.memory.SnapshotReadPermit;
import dev.shoal.node.holder.PendingPeerCalls;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.grpc.Status;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The operations that a node in Snapshot mode runs for its clients. Every future that it returns
 * completes within a bounded time.
 */
public final class SnapshotClientOperations {
  private static final PendingPeerCalls.Timeouts READ_TIMEOUTS =
      PendingPeerCalls.Timeouts.ofMillis(600, 200);
  private static final PendingPeerCalls.Timeouts WRITE_TIMEOUTS =
      PendingPeerCalls.Timeouts.ofMillis(5000, 500);
  private static final long WRITE_RETRY_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(3);
  private static final GetResult MISS =
      GetResult.newBuilder().setOutcome(Outcome.OUTCOME_MISS).build();

  private final HomeCaller caller;
  private final CommitCoordinator coordinator;
  private final ReadPermitIssuer permits;
  private final SplittableRandom random;
  private final List<Runnable> retries = new ArrayList<>();

  SnapshotClientOperations(
      HomeCaller caller, CommitCoordinator coordinator, ReadPermitIssuer permits, long seed) {
    this.permits = permits;
    this.caller = caller;
    this.coordinator = coordinator;
    random = new SplittableRandom(seed);
  }

  /** Reads a batch of a transaction. Unless {@code wantsPermit}, the permit allows nothing. */
  public CompletableFuture<PermittedRead> read(
      Visibility snapshot, List<ByteString> keys, long[] hashes, boolean wantsPermit) {
    return SnapshotBatchRead.start(caller, TransactionSnapshot.of(snapshot), keys, hashes)
        .thenApply(read ->
            new PermittedRead(
                read.response(),
                wantsPermit && read.snapshot() != null
                    ? permits.permitFor(read.snapshot())
                    : SnapshotReadPermit.NONE));
  }

  /** Commits a transaction. {@code hashes} holds the hash of each write's key. */
  public CompletableFuture<CommitResponse> commit(
      Visibility snapshot, List<KeyVersion> reads, List<Mutation> writes, long[] hashes) {
    CompletableFuture<CommitResponse> outcome = new CompletableFuture<>();
    if (snapshot.getReadAtCount() > 0 && snapshot.getClock().getEpoch() != caller.epoch()) {
      outcome.complete(CommitResponse.newBuilder().setAbort(Abort.ABORT_FLEET_CHANGED).build());
    } else {
      coordinator.commit(reads, writes, hashes, result -> outcome.complete(responseTo(result)));
    }
    return outcome;
  }

  /**
   * Reads each key's latest version from its home, outside any transaction. A key whose home does
   * not answer is a miss.
   */
  public CompletableFuture<List<GetResult>> readLatest(GetRequest request, long[] hashes) {
    GetResult[] results = new GetResult[hashes.length];
    Arrays.fill(results, MISS);
    AtomicLong bytes = new AtomicLong();
    List<CompletableFuture<?>> shares = new ArrayList<>();
    caller
        .byHome(hashes)
        .forEach((home, indices) -> {
          Fetch.Builder fetch = Fetch.newBuilder().setLease(request.getLease());
          indices.forEach(i -> fetch.addKeys(request.getKeys(i)));
          shares.add(
              ask(home, READ_TIMEOUTS, SnapshotMessage.newBuilder().setFetch(fetch))
                  .thenAccept(answer -> take(answer.getFetched(), home, indices, results, bytes)));
        });
    return all(shares).thenApply(done -> Arrays.asList(results));
  }

  /**
   * Commits mutations that depend on no read. If another commit has locked their keys, it retries
   * for a few seconds.
   */
  public CompletableFuture<List<Effect>> write(List<Mutation> mutations, long[] hashes) {
    CompletableFuture<List<Effect>> outcome = new CompletableFuture<>();
    attempt(mutations, hashes, caller.context().now() + WRITE_RETRY_TIMEOUT_NANOS, outcome);
    return outcome;
  }

  public CompletableFuture<Boolean> renew(long hash, long lease) {
    CompletableFuture<Boolean> renewed = new CompletableFuture<>();
    KeyMessage.Builder question =
        KeyMessage.newBuilder().setRenew(Renew.newBuilder().setLease(lease));
    caller
        .calls()
        .askHome(
            hash,
            WRITE_TIMEOUTS,
            question,
            answer -> renewed.complete(answer != null && answer.getWritten().getLease() != 0));
    return renewed;
  }

  /**
   * Asks every member to delete the keys that the request names. The future completes with true if
   * all of them have done so.
   */
  public CompletableFuture<Boolean> purge(InvalidateRequest request) {
    List<CompletableFuture<SnapshotMessage>> answers = new ArrayList<>();
    for (Member member : caller.context().view().message().getMembersList()) {
      Purge.Builder purge = Purge.newBuilder().setRequest(request);
      answers.add(
          ask(member.getId(), WRITE_TIMEOUTS, SnapshotMessage.newBuilder().setPurge(purge)));
    }
    return all(answers)
        .thenApply(
            done -> !answers.isEmpty() && answers.stream().allMatch(it -> it.join().hasDone()));
  }

  /**
   * Retries a random half of the writes that were aborted. The random backoff keeps two conflicting
   * writes from colliding again and again.
   */
  void tick() {
    List<Runnable> waiting = List.copyOf(retries);
    retries.clear();
    for (Runnable retry : waiting) {
      if (random.nextBoolean()) {
        retry.run();
      } else {
        retries.add(retry);
      }
    }
  }

  private void attempt(
      List<Mutation> mutations,
      long[] hashes,
      long deadline,
      CompletableFuture<List<Effect>> outcome) {
    coordinator.commit(
        List.of(),
        mutations,
        hashes,
        result -> {
          if (result.abort() == Abort.ABORT_NONE) {
            outcome.complete(result.effects());
          } else if (result.abort() == Abort.ABORT_LEASED) {
            outcome.completeExceptionally(
                unavailable("a write lease may be held on the key: try again later"));
          } else if (caller.context().now() >= deadline) {
            outcome.completeExceptionally(
                unavailable("a key's home did not answer, or kept it locked: nothing was written"));
          } else {
            retries.add(() -> attempt(mutations, hashes, deadline, outcome));
          }
        });
  }

  private void take(
      Fetched fetched, int home, IntList indices, GetResult[] results, AtomicLong bytes) {
    if (fetched.getTooLarge()
        || bytes.addAndGet(fetched.getSerializedSize())
            > CacheApiLimits.TRANSACTION_BYTES + (1 << 20)) {
      throw CacheApiLimits.tooMuchForOneCall();
    }
    for (int i = 0; i < fetched.getVersionsCount(); i++) {
      GetResult result = fetched.getVersions(i).getResult();
      boolean remote = result.hasValue() && home != caller.context().view().self();
      results[indices.getInt(i)] =
          remote ? result.toBuilder().setOutcome(Outcome.OUTCOME_REMOTE).build() : result;
    }
  }

  /** Sends a request to a home. After a timeout the future completes with an empty message. */
  private CompletableFuture<SnapshotMessage> ask(
      int home, PendingPeerCalls.Timeouts timeouts, SnapshotMessage.Builder question) {
    CompletableFuture<SnapshotMessage> answered = new CompletableFuture<>();
    caller.ask(
        home,
        timeouts,
        question,
        answer ->
            answered.complete(answer == null ? SnapshotMessage.getDefaultInstance() : answer));
    return answered;
  }

  private static CompletableFuture<?> all(List<? extends CompletableFuture<?>> futures) {
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
  }

  private static CommitResponse responseTo(CommitCoordinator.Result result) {
    CommitResponse.Builder response = CommitResponse.newBuilder().setAbort(result.abort());
    if (result.abort() == Abort.ABORT_NONE) {
      response.setSnapshot(
          new TransactionSnapshot(result.clock(), IntList.of()).toMessage().toByteString());
    }
    return response.build();
  }

  private static RuntimeException unavailable(String message) {
    return Status.UNAVAILABLE.withDescription(message).asRuntimeException();
  }
}
