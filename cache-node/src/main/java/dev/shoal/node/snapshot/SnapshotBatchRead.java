package dev.shoal.node.snapshot;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Abort;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.fleet.v1.Fetch;
import dev.shoal.fleet.v1.Fetched;
import dev.shoal.fleet.v1.FetchedVersion;
import dev.shoal.fleet.v1.SnapshotMessage;
import dev.shoal.node.holder.PendingPeerCalls;
import dev.shoal.protocol.limits.CacheApiLimits;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One batch of a transaction's reads. It visits the keys' homes one after another, because what it
 * sees at one home limits what it may and must see at the next. It asks each home only for the keys
 * that are not cached here.
 */
final class SnapshotBatchRead {
  private static final PendingPeerCalls.Timeouts TIMEOUTS =
      PendingPeerCalls.Timeouts.ofMillis(2000, 300);

  /** The response, and the snapshot that it carries, which is null if the read was aborted. */
  record Result(SnapshotGetResponse response, @Nullable TransactionSnapshot snapshot) {}

  private final CompletableFuture<Result> outcome = new CompletableFuture<>();
  private final HomeCaller caller;
  private final List<ByteString> keys;
  private final long[] hashes;
  private final GetResult[] results;
  private final NavigableMap<Integer, IntList> left;
  private TransactionSnapshot snapshot;
  private long bytes;

  private SnapshotBatchRead(
      HomeCaller caller, TransactionSnapshot snapshot, List<ByteString> keys, long[] hashes) {
    this.caller = caller;
    this.snapshot = snapshot;
    this.keys = keys;
    this.hashes = hashes;
    results = new GetResult[hashes.length];
    left = caller.byHome(hashes);
  }

  /**
   * Starts the batch. A transaction that has not yet read anything starts from the latest clock
   * that this node knows.
   */
  static CompletableFuture<Result> start(
      HomeCaller caller, TransactionSnapshot given, List<ByteString> keys, long[] hashes) {
    TransactionSnapshot snapshot =
        given.readAt().isEmpty()
            ? given.including(caller.log().latest()).including(caller.cached().known())
            : given;
    SnapshotBatchRead read = new SnapshotBatchRead(caller, snapshot, keys, hashes);
    read.proceed();
    return read.outcome;
  }

  private void proceed() {
    while (snapshot.clock().epoch() == caller.epoch()
        && bytes <= CacheApiLimits.TRANSACTION_BYTES) {
      Map.Entry<Integer, IntList> share = left.pollFirstEntry();
      if (share == null) {
        SnapshotGetResponse.Builder response = SnapshotGetResponse.newBuilder();
        response.setSnapshot(snapshot.toMessage().toByteString());
        outcome.complete(
            new Result(response.addAllResults(Arrays.asList(results)).build(), snapshot));
        return;
      }
      IntList missing = readCached(share.getKey(), share.getValue());
      if (!missing.isEmpty() && bytes <= CacheApiLimits.TRANSACTION_BYTES) {
        fetch(share.getKey(), missing);
        return;
      }
    }
    if (bytes > CacheApiLimits.TRANSACTION_BYTES) {
      outcome.completeExceptionally(CacheApiLimits.tooMuchForOneCall());
    } else {
      abort(Abort.ABORT_FLEET_CHANGED);
    }
  }

  private IntList readCached(int home, IntList indices) {
    TransactionSnapshot fixed =
        home == caller.context().view().self() ? null : caller.cached().fix(snapshot, home);
    if (fixed == null) {
      return indices;
    }
    IntList missing = new IntArrayList();
    long now = caller.context().clockReading().epochSecond();
    for (int i : indices) {
      VersionedValue version =
          bytes > CacheApiLimits.TRANSACTION_BYTES
              ? null
              : caller.cached().find(hashes[i], home, fixed);
      if (version == null || !version.hasValueFor(keys.get(i), now)) {
        missing.add(i);
      } else {
        fixed = fixed.including(version.creation());
        snapshot = fixed;
        found(i, version.resultFor(keys.get(i), now).build());
      }
    }
    return missing;
  }

  private void fetch(int home, IntList indices) {
    Fetch.Builder fetch = Fetch.newBuilder().setVisibility(snapshot.toMessage());
    indices.forEach(i -> fetch.addKeys(keys.get(i)));
    caller.ask(
        home,
        TIMEOUTS,
        SnapshotMessage.newBuilder().setFetch(fetch),
        answer -> fetched(home, indices, answer));
  }

  private void fetched(int home, IntList indices, @Nullable SnapshotMessage answer) {
    if (answer == null) {
      abort(
          snapshot.clock().epoch() == caller.epoch()
              ? Abort.ABORT_UNAVAILABLE
              : Abort.ABORT_FLEET_CHANGED);
      return;
    }
    Fetched fetched = answer.getFetched();
    if (fetched.getTooOld()) {
      abort(Abort.ABORT_SNAPSHOT_TOO_OLD);
      return;
    }
    bytes += fetched.getTooLarge() ? CacheApiLimits.TRANSACTION_BYTES + 1 : 0;
    snapshot = snapshot.readingAt(home, fetched.getPosition());
    for (int i = 0; i < fetched.getVersionsCount(); i++) {
      take(home, indices.getInt(i), fetched.getVersions(i), answer);
    }
    proceed();
  }

  private void take(int home, int index, FetchedVersion fetched, SnapshotMessage answer) {
    GetResult result = fetched.getResult();
    CommitVectorClock creation = CommitVectorClock.of(fetched.getCreation());
    snapshot = snapshot.including(creation);
    if (result.hasValue() && home != caller.context().view().self()) {
      result = result.toBuilder().setOutcome(Outcome.OUTCOME_REMOTE).build();
      if (fetched.getLatest()) {
        VersionedValue version =
            new VersionedValue(creation, result.getVersion(), keys.get(index), result.getValue());
        caller.cached().offer(hashes[index], version, home, answer.getNews());
      }
    }
    found(index, result);
  }

  private void found(int index, GetResult result) {
    results[index] = result;
    bytes += result.getValue().getData().size();
  }

  private void abort(Abort reason) {
    outcome.complete(new Result(SnapshotGetResponse.newBuilder().setAbort(reason).build(), null));
  }
}
