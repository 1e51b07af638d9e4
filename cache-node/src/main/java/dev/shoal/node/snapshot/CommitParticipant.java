package dev.shoal.node.snapshot;

import com.google.common.collect.Lists;
import dev.shoal.cache.v1.Abort;
import dev.shoal.cache.v1.KeyVersion;
import dev.shoal.fleet.v1.Decision;
import dev.shoal.fleet.v1.Done;
import dev.shoal.fleet.v1.Doubt;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Mutation;
import dev.shoal.fleet.v1.Prepare;
import dev.shoal.fleet.v1.SnapshotMessage;
import dev.shoal.fleet.v1.Vote;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.protocol.hashing.WireHashes;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.concurrent.TimeUnit;

/**
 * A home's side of two-phase commit.
 *
 * <p>After it has voted yes, it keeps its locks until it learns the decision, and periodically asks
 * the coordinator for it. The loss of a coordinator always begins a new epoch, and the decision may
 * then never come. After a short wait the home therefore deletes the keys that the commit would
 * have written. Whether or not the commit took effect on other homes, no reader can then see half
 * of it.
 */
final class CommitParticipant {
  private static final long IN_DOUBT_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
  private static final long NEW_EPOCH_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(1);

  private record TransactionId(int coordinator, long transaction) {}

  private static final class Prepared {
    final Prepare request;

    /** The hashes of the request's reads, in order. */
    final long[] read;

    /** The hashes of the request's mutations, in order. */
    final long[] written;

    final LongSet locked = new LongLinkedOpenHashSet();
    Vote vote = Vote.getDefaultInstance();
    long bytes;
    long dueAt;

    Prepared(Prepare request) {
      this.request = request;
      read = WireHashes.ofKeys(Lists.transform(request.getReadsList(), KeyVersion::getKey));
      written = WireHashes.ofKeys(Lists.transform(request.getMutationsList(), Mutation::getKey));
    }

    CommitVectorClock proposal() {
      return CommitVectorClock.of(vote.getClock());
    }
  }

  private final SnapshotHomeState home;
  private final EventContext context;
  private final AnswerAndNewsSender sender;
  private final MutationRules rules;
  private final long maxBytes;
  private final SequencedMap<TransactionId, Prepared> undecided = new LinkedHashMap<>();
  private long bytes;

  CommitParticipant(SnapshotHomeState home, AnswerAndNewsSender sender, long maxBytes) {
    this.home = home;
    this.sender = sender;
    this.maxBytes = maxBytes;
    context = home.context();
    rules = new MutationRules(home);
  }

  void prepare(CommitLockTable.Waiter request) {
    Prepare prepare = request.message().getSnapshot().getPrepare();
    TransactionId id = new TransactionId(request.from(), prepare.getTransaction());
    Prepared known = undecided.get(id);
    if (known != null) {
      answer(request, known.vote);
      return;
    }
    Prepared commit = new Prepared(prepare);
    LongSet writes = new LongLinkedOpenHashSet(commit.written);
    commit.locked.addAll(writes);
    Arrays.stream(commit.read).forEach(commit.locked::add);
    if (bytes > maxBytes || !commit.locked.longStream().allMatch(home::mayActFor)) {
      sender.askAgain(request.from(), request.message());
      return;
    }
    for (long hash : commit.locked) {
      if (writes.contains(hash)
          ? home.locks().isLocked(hash)
          : home.locks().writerOf(hash) != null) {
        if (prepare.getAlone()) {
          home.locks().await(hash, request);
        } else {
          refuse(request, Abort.ABORT_CONFLICT);
        }
        return;
      }
    }
    Abort abort = validate(commit);
    if (abort != Abort.ABORT_NONE) {
      refuse(request, abort);
      return;
    }
    accept(id, commit, writes);
    answer(request, commit.vote);
  }

  void decide(int from, KeyMessage message) {
    Decision decision = message.getSnapshot().getDecision();
    Prepared commit = undecided.remove(new TransactionId(from, decision.getTransaction()));
    if (commit != null) {
      // A prepare that was repeated after its decision has been given a second proposal, which the
      // coordinator never counted. Such a duplicate is aborted.
      boolean counted =
          commit.proposal().epoch() == decision.getCommit().getEpoch()
              && commit.proposal().at(home.self()) == decision.getProposal();
      if (decision.hasCommit() && counted) {
        apply(commit, CommitVectorClock.of(decision.getCommit()));
      } else {
        abort(commit);
      }
    }
    if (decision.hasCommit()) {
      sender.send(from, message, SnapshotMessage.newBuilder().setDone(Done.getDefaultInstance()));
    }
  }

  boolean hasUndecidedFromEarlierEpoch() {
    return !undecided.isEmpty()
        && undecided.firstEntry().getValue().proposal().epoch() < home.log().epoch();
  }

  void startEpoch() {
    undecided.values().forEach(commit -> commit.dueAt = context.now() + NEW_EPOCH_TIMEOUT_NANOS);
  }

  void tick() {
    for (TransactionId id : List.copyOf(undecided.keySet())) {
      Prepared commit = undecided.get(id);
      if (commit == null || context.now() < commit.dueAt) {
        continue;
      }
      if (commit.proposal().epoch() < home.log().epoch()) {
        undecided.remove(id);
        drop(commit);
      } else {
        commit.dueAt = context.now() + IN_DOUBT_INTERVAL_NANOS;
        Doubt.Builder doubt = Doubt.newBuilder().setTransaction(id.transaction());
        SnapshotMessage.Builder message = SnapshotMessage.newBuilder().setEpoch(home.log().epoch());
        context.send(
            id.coordinator(), EventContext.about(0, 0).setSnapshot(message.setDoubt(doubt)));
      }
    }
  }

  private Abort validate(Prepared commit) {
    for (int i = 0; i < commit.read.length; i++) {
      KeyVersion read = commit.request.getReads(i);
      VersionedValue latest = home.versions().latest(commit.read[i]);
      long now = context.clockReading().epochSecond();
      // A lost version does not match a miss, because an undecided commit has read its value and
      // may still come after this one.
      if (latest.isLost()
          || latest.resultFor(read.getKey(), now).getVersion() != read.getVersion()) {
        return Abort.ABORT_CONFLICT;
      }
    }
    for (int i = 0; i < commit.written.length; i++) {
      if (rules.isRefused(commit.written[i], commit.request.getMutations(i))) {
        return Abort.ABORT_LEASED;
      }
    }
    return Abort.ABORT_NONE;
  }

  /**
   * Locks the keys and votes yes. The keys' latest versions are read before the proposal is made,
   * because reading one may discover an eviction. That is logged as a commit of its own, and the
   * proposal must come after it in the log.
   */
  private void accept(TransactionId id, Prepared commit, LongSet writes) {
    commit.bytes = 512 + 2L * commit.request.getSerializedSize();
    commit.locked.forEach(hash -> commit.bytes += home.versions().latest(hash).bytes());
    CommitVectorClock proposal = home.log().propose();
    commit.locked.forEach(hash -> home.locks().lock(hash, writes.contains(hash) ? proposal : null));
    long call = VersionedValue.idOf(proposal.epoch(), proposal.at(home.self()));
    Vote.Builder vote = Vote.newBuilder().setClock(proposal.toMessage());
    for (int i = 0; i < commit.written.length; i++) {
      vote.addEffects(
          rules.vote(commit.written[i], commit.request.getMutations(i), home.self(), call));
    }
    commit.vote = vote.build();
    commit.dueAt = context.now() + IN_DOUBT_INTERVAL_NANOS;
    bytes += commit.bytes;
    undecided.put(id, commit);
  }

  private void apply(Prepared commit, CommitVectorClock clock) {
    for (int i = 0; i < commit.written.length; i++) {
      rules.commit(
          commit.written[i],
          commit.request.getMutations(i),
          commit.vote.getEffects(i),
          commit.proposal(),
          clock);
    }
    end(commit, clock);
  }

  private void abort(Prepared commit) {
    for (int i = 0; i < commit.written.length; i++) {
      rules.abort(commit.written[i], commit.vote.getEffects(i));
    }
    end(commit, CommitVectorClock.startOf(0));
  }

  private void drop(Prepared commit) {
    for (long hash : commit.written) {
      home.versions().write(hash, VersionedValue.absent(commit.proposal()));
    }
    end(commit, CommitVectorClock.startOf(0));
  }

  private void end(Prepared commit, CommitVectorClock clock) {
    if (commit.proposal().epoch() == home.log().epoch()) {
      home.log().decided(commit.proposal().at(home.self()), clock);
    }
    commit.locked.forEach(home.locks()::unlock);
    bytes -= commit.bytes;
  }

  private void refuse(CommitLockTable.Waiter request, Abort reason) {
    answer(
        request,
        Vote.newBuilder().setAbort(reason).setClock(home.log().latest().toMessage()).build());
  }

  private void answer(CommitLockTable.Waiter request, Vote vote) {
    sender.send(request.from(), request.message(), SnapshotMessage.newBuilder().setVote(vote));
  }
}
