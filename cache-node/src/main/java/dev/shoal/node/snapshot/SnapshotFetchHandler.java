package dev.shoal.node.snapshot;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.fleet.v1.Fetch;
import dev.shoal.fleet.v1.Fetched;
import dev.shoal.fleet.v1.SnapshotMessage;
import dev.shoal.node.home.KeyLeaseTable;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Answers reads at their keys' home in Snapshot mode. A read takes no lock. It waits only if one of
 * its keys has an undecided write that it might have to see.
 */
record SnapshotFetchHandler(SnapshotHomeState home, AnswerAndNewsSender sender) {
  void receive(CommitLockTable.Waiter request) {
    Fetch fetch = request.message().getSnapshot().getFetch();
    long[] hashes = WireHashes.ofKeys(fetch.getKeysList());
    if (!Arrays.stream(hashes).allMatch(home::mayActFor)) {
      sender.askAgain(request.from(), request.message());
      return;
    }
    TransactionSnapshot snapshot =
        fetch.hasVisibility() ? fix(TransactionSnapshot.of(fetch.getVisibility()), hashes) : null;
    for (long hash : hashes) {
      if (mustWait(hash, snapshot)) {
        home.locks().await(hash, request);
        return;
      }
    }
    Fetched.Builder fetched = read(request, hashes, snapshot);
    sender.send(
        request.from(), request.message(), SnapshotMessage.newBuilder().setFetched(fetched));
  }

  /**
   * Fixes the snapshot's entry for this home at the closed position of the log. On a first read the
   * keys are looked up beforehand, because that may discover and log evictions, and the snapshot
   * must include those.
   */
  private TransactionSnapshot fix(TransactionSnapshot snapshot, long[] hashes) {
    if (!snapshot.hasReadAt(home.self())) {
      Arrays.stream(hashes).forEach(home.versions()::latest);
    }
    return snapshot.readingAt(home.self(), home.log().closed());
  }

  private boolean mustWait(long hash, @Nullable TransactionSnapshot snapshot) {
    CommitVectorClock writer = home.locks().writerOf(hash);
    return writer != null
        && (snapshot == null
            || writer.epoch() < home.log().epoch()
            || writer.at(home.self()) <= snapshot.clock().at(home.self()));
  }

  private Fetched.Builder read(
      CommitLockTable.Waiter request, long[] hashes, @Nullable TransactionSnapshot snapshot) {
    Fetch fetch = request.message().getSnapshot().getFetch();
    long position = snapshot == null ? 0 : snapshot.clock().at(home.self());
    // A snapshot can be ahead of the log only if the client made it up. It is then aborted.
    Fetched.Builder fetched = Fetched.newBuilder().setTooOld(position > home.log().last());
    long bytes = 0;
    for (int i = 0; i < hashes.length && !fetched.getTooOld(); i++) {
      ByteString key = fetch.getKeys(i);
      VersionedValue latest = home.versions().latest(hashes[i]);
      VersionedValue version =
          snapshot == null ? latest : home.versions().visible(hashes[i], latest, snapshot);
      GetResult.Builder result =
          version.resultFor(key, home.context().clockReading().epochSecond());
      bytes += result.getValue().getData().size();
      if (bytes > CacheApiLimits.TRANSACTION_BYTES) {
        return Fetched.newBuilder().setTooLarge(true);
      }
      if (!result.hasValue() && fetch.getLease()) {
        grantFill(hashes[i], request, result);
      }
      home.versions().latestVersions().countRead(hashes[i]);
      var entry = fetched.addVersionsBuilder().setResult(result);
      if (snapshot != null) {
        entry.setCreation(version.creation().toMessage()).setLatest(version.id() == latest.id());
        fetched.setTooOld(version.isLost());
      }
    }
    return fetched.getTooOld() ? fetched.clearVersions() : fetched.setPosition(position);
  }

  private void grantFill(long hash, CommitLockTable.Waiter request, GetResult.Builder result) {
    if (home.mayStore(hash)) {
      result.setLease(home.leases().grantFill(hash, request.from(), request.message().getCall()));
      if (result.getLease() != KeyLeaseTable.REFUSED) {
        long knownSince = home.slots().storesFromNanos(hash);
        result
            .setUnchangedNanos(home.leases().unchangedNanos(hash, knownSince))
            .setUndoubtedNanos(home.leases().undoubtedNanos(hash, knownSince));
      } else if (home.leases().isBeingFilled(hash)) {
        result.setOutcome(Outcome.OUTCOME_FILLING);
      }
    }
  }
}
