package dev.shoal.node.snapshot;

import dev.shoal.cache.v1.Abort;
import dev.shoal.cache.v1.KeyVersion;
import dev.shoal.fleet.v1.Decision;
import dev.shoal.fleet.v1.Effect;
import dev.shoal.fleet.v1.Mutation;
import dev.shoal.fleet.v1.Prepare;
import dev.shoal.fleet.v1.SnapshotMessage;
import dev.shoal.fleet.v1.Vote;
import dev.shoal.node.holder.PendingPeerCalls;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Coordinates two-phase commits among the homes of a transaction's keys. It resends a decision to
 * commit until every home has acknowledged it or the epoch ends. Within an epoch, a transaction
 * that the coordinator no longer knows can therefore be presumed to have aborted.
 */
final class CommitCoordinator {
  private static final PendingPeerCalls.Timeouts VOTE_TIMEOUTS =
      PendingPeerCalls.Timeouts.ofMillis(2000, 300);
  private static final PendingPeerCalls.Timeouts DECISION_TIMEOUTS =
      PendingPeerCalls.Timeouts.ofMillis(1000, 200);

  /** {@code effects} has one for each mutation, unless the commit was aborted. */
  record Result(Abort abort, CommitVectorClock clock, List<Effect> effects) {}

  private final HomeCaller caller;
  private final Set<Long> open = new HashSet<>();
  private long lastTransaction;

  CommitCoordinator(HomeCaller caller) {
    this.caller = caller;
  }

  /** {@code hashes} are those of the mutations. */
  void commit(
      List<KeyVersion> reads, List<Mutation> mutations, long[] hashes, Consumer<Result> done) {
    new Commit(++lastTransaction, mutations, hashes, done).prepare(reads);
  }

  /** Only for a doubt from this epoch. */
  void doubted(int home, long transaction) {
    if (!open.contains(transaction)) {
      sendAbort(home, transaction);
    }
  }

  private void sendAbort(int home, long transaction) {
    Decision.Builder abort = Decision.newBuilder().setTransaction(transaction);
    caller
        .context()
        .send(
            home,
            EventContext.about(0, 0).setSnapshot(SnapshotMessage.newBuilder().setDecision(abort)));
  }

  private final class Commit {
    private final long transaction;
    private final int epoch = caller.epoch();
    private final List<Mutation> mutations;
    private final Consumer<Result> done;
    private final Map<Integer, IntList> shares;
    private final Map<Integer, Prepare.Builder> requests = new TreeMap<>();
    private final Map<Integer, Long> proposals = new TreeMap<>();
    private final Effect[] effects;
    private CommitVectorClock clock = CommitVectorClock.startOf(epoch);
    private boolean reported;

    Commit(long transaction, List<Mutation> mutations, long[] hashes, Consumer<Result> done) {
      this.transaction = transaction;
      this.mutations = mutations;
      this.done = done;
      shares = caller.byHome(hashes);
      effects = new Effect[mutations.size()];
    }

    void prepare(List<KeyVersion> reads) {
      shares.forEach(
          (home, indices) -> indices.forEach(i -> requestTo(home).addMutations(mutations.get(i))));
      reads.forEach(read ->
          requestTo(caller.context().view().homeOf(WireHashes.ofKey(read.getKey())))
              .addReads(read));
      if (requests.isEmpty()) {
        report(Abort.ABORT_NONE);
        return;
      }
      open.add(transaction);
      requests.forEach((home, request) ->
          caller.ask(
              home,
              VOTE_TIMEOUTS,
              SnapshotMessage.newBuilder().setPrepare(request.setAlone(requests.size() == 1)),
              () -> !reported && caller.epoch() == epoch,
              answer -> voted(home, answer)));
    }

    private Prepare.Builder requestTo(int home) {
      return requests.computeIfAbsent(
          home, none -> Prepare.newBuilder().setTransaction(transaction));
    }

    private void voted(int home, @Nullable SnapshotMessage answer) {
      if (reported) {
        return;
      }
      if (answer == null) {
        abort(caller.epoch() == epoch ? Abort.ABORT_UNAVAILABLE : Abort.ABORT_FLEET_CHANGED);
        return;
      }
      Vote vote = answer.getVote();
      CommitVectorClock proposal = CommitVectorClock.of(vote.getClock());
      clock = clock.merge(proposal);
      if (vote.getAbort() != Abort.ABORT_NONE) {
        // The next attempt must start from what beat this one, or it would lose again.
        caller.cached().learn(proposal);
        abort(vote.getAbort());
        return;
      }
      IntList indices = shares.getOrDefault(home, IntList.of());
      for (int i = 0; i < indices.size(); i++) {
        effects[indices.getInt(i)] = vote.getEffects(i);
      }
      proposals.put(home, proposal.at(home));
      if (proposals.size() == requests.size()) {
        requests.keySet().forEach(this::sendCommit);
      }
    }

    private void abort(Abort reason) {
      open.remove(transaction);
      requests.keySet().forEach(home -> sendAbort(home, transaction));
      report(reason);
    }

    /** The first round goes on into a new epoch, where a home still waits a little for it. */
    private void sendCommit(int home) {
      Decision.Builder decision = Decision.newBuilder().setTransaction(transaction);
      decision.setCommit(clock.toMessage()).setProposal(proposals.getOrDefault(home, 0L));
      caller.ask(
          home,
          DECISION_TIMEOUTS,
          SnapshotMessage.newBuilder().setDecision(decision),
          () -> true,
          answer -> {
            if (answer == null && caller.epoch() == epoch) {
              // Readers there wait on its locks, so the client need not wait too.
              report(Abort.ABORT_NONE);
              sendCommit(home);
            } else if (proposals.remove(home) != null && proposals.isEmpty()) {
              open.remove(transaction);
              report(Abort.ABORT_NONE);
            }
          });
    }

    private void report(Abort abort) {
      if (!reported) {
        reported = true;
        boolean committed = abort == Abort.ABORT_NONE;
        if (committed) {
          caller.cached().learn(clock);
        }
        done.accept(new Result(abort, clock, committed ? Arrays.asList(effects) : List.of()));
      }
    }
  }
}
