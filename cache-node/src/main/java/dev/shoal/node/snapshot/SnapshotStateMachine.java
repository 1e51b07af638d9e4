package dev.shoal.node.snapshot;

import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.fleet.v1.Done;
import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Invalidation;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.SnapshotMessage;
import dev.shoal.fleet.v1.Written;
import dev.shoal.node.holder.PendingPeerCalls;
import dev.shoal.node.membership.GrantedHeartbeatLeases;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.messaging.MessageStateMachine;
import dev.shoal.node.store.ClockReading;
import dev.shoal.node.store.NodeStore;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A whole node in Snapshot mode, both as a home and as the caller of homes. It implements the GMU
 * protocol (Peluso and others, ICDCS 2012) with Pimentel's caching of remote versions. Only one
 * thread drives it at a time. Its histories are extended update serializable, because of four
 * invariants:
 *
 * <ol>
 *   <li>A commit locks and validates all the keys that it read and writes, at their homes. Its
 *       vector clock covers everything that those homes had committed. Of two commits that
 *       conflict, the later one's clock thus covers the earlier one's ({@link CommitParticipant},
 *       {@link CommitLog}).
 *   <li>A transaction sees a commit only if its own clock covers that commit's clock, and it fixes
 *       its entry for a home when it first reads there. It therefore sees everything that a visible
 *       commit depends on, and never sees a commit that it has once passed over ({@link
 *       TransactionSnapshot}).
 *   <li>A read returns the newest version that the transaction may see, after waiting for any
 *       undecided write that could be newer ({@link SnapshotFetchHandler}). A cached version is
 *       used only if it is known to be that same version ({@link RemoteVersionCache}), and so is an
 *       item that a client reads from shared memory ({@link ReadPermitIssuer}).
 *   <li>Clocks are comparable only within an epoch, which ends when a slot moves or a member
 *       leaves. No transaction spans two epochs, and the keys of a commit whose outcome is lost are
 *       deleted.
 * </ol>
 */
public final class SnapshotStateMachine implements MessageStateMachine {
  private static final long SWEEP_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(1);

  /**
   * The memory that the state machine may use.
   *
   * @param shareBytes the heap allowed for each of three things: this home's replaced versions,
   *     replaced versions from other homes, and undecided commits
   */
  public record MemoryLimits(NodeStore store, int maxLeases, long shareBytes) {}

  private final Supplier<ClockReading> clock;
  private final EventContext context;
  private final SnapshotHomeState home;
  private final AnswerAndNewsSender sender;
  private final SnapshotFetchHandler fetches;
  private final CommitParticipant participant;
  private final RemoteVersionCache cached;
  private final PendingPeerCalls calls;
  private final CommitCoordinator coordinator;
  private final SnapshotClientOperations operations;
  private long sweepAt = ClockReading.NEVER;

  public SnapshotStateMachine(
      Supplier<ClockReading> clock,
      EventContext context,
      GrantedHeartbeatLeases grants,
      MemoryLimits limits,
      Invalidation scheme,
      long seed) {
    this.clock = clock;
    this.context = context;
    home = SnapshotHomeState.of(context, grants, limits);
    sender = new AnswerAndNewsSender(context, home.log());
    fetches = new SnapshotFetchHandler(home, sender);
    participant = new CommitParticipant(home, sender, limits.shareBytes());
    cached =
        new RemoteVersionCache(
            context, home.versions().latestVersions(), scheme, limits.shareBytes());
    calls = new PendingPeerCalls(context);
    HomeCaller caller = new HomeCaller(context, calls, cached, home.log());
    coordinator = new CommitCoordinator(caller);
    operations =
        new SnapshotClientOperations(
            caller, coordinator, new ReadPermitIssuer(home, participant, cached), seed);
  }

  /** Starts operations on behalf of clients, as one event. */
  public void operate(Consumer<SnapshotClientOperations> work) {
    beginEvent();
    work.accept(operations);
    endEvent();
  }

  @Override
  public void receive(Envelope envelope, List<KeyMessage> messages) {
    beginEvent();
    if (context.view().accepts(envelope)) {
      messages.forEach(message -> dispatch(envelope.getFrom(), message));
    }
    home.slots().advance();
    endEvent();
  }

  @Override
  public void tick() {
    beginEvent();
    home.slots().advance();
    home.versions().tick();
    home.locks().tick();
    participant.tick();
    cached.tick();
    calls.tick();
    operations.tick();
    if (context.now() >= sweepAt) {
      sweepAt = context.now() + SWEEP_INTERVAL_NANOS;
      home.leases().sweep();
    }
    endEvent();
  }

  /**
   * Always returns true, because a node in Snapshot mode hands over no copies when it is drained.
   */
  @Override
  public boolean isEvacuated() {
    return true;
  }

  private void beginEvent() {
    if (context.begin(clock)) {
      int epoch = context.view().message().getEpoch();
      if (epoch != home.log().epoch()) {
        home.log().startEpoch(epoch);
        home.versions().startEpoch();
        sender.startEpoch();
        participant.startEpoch();
        cached.startEpoch(epoch);
      }
      home.slots().viewChanged();
    }
  }

  /**
   * Finishes an event. Requests that were waiting for a lock run one at a time, and each only after
   * the messages that the previous one sent to this node have been handled, so that their answers
   * do not pile up on the heap.
   */
  private void endEvent() {
    while (true) {
      for (KeyMessage message = context.nextToSelf();
          message != null;
          message = context.nextToSelf()) {
        dispatch(home.self(), message);
      }
      CommitLockTable.Waiter woken = home.locks().nextWoken();
      if (woken == null) {
        break;
      }
      serve(woken);
    }
    sender.publish();
  }

  private void dispatch(int from, KeyMessage message) {
    switch (message.getBodyCase()) {
      case SNAPSHOT -> dispatch(from, message, message.getSnapshot());
      case RENEW -> renew(from, message);
      case WRITTEN, RETRY -> calls.answered(from, message);
      case SLOT_WANTED -> home.slots().wanted(from, message);
      case SLOT_CONTENTS -> home.slots().received(from, message);
      case SLOT_TAKEN -> home.slots().taken(message);
      default -> {
        // The message is from a later release. Ignoring it is safe, because its sender must cope
        // with its loss.
      }
    }
  }

  private void dispatch(int from, KeyMessage message, SnapshotMessage body) {
    boolean current = body.getEpoch() == home.log().epoch();
    if (current && body.hasNews()) {
      cached.receive(from, body.getNews());
    }
    switch (body.getBodyCase()) {
      case FETCH, PREPARE, PURGE -> serve(new CommitLockTable.Waiter(from, message, context.now()));
      case FETCHED, VOTE, DONE -> calls.answered(from, message);
      case DECISION -> participant.decide(from, message);
      case DOUBT -> {
        if (current) {
          coordinator.doubted(from, body.getDoubt().getTransaction());
        }
      }
      case BODY_NOT_SET -> {
        if (current && body.hasSubscription() && context.hasQuorumLease()) {
          sender.send(from, message, SnapshotMessage.newBuilder());
        }
      }
    }
  }

  private void serve(CommitLockTable.Waiter request) {
    SnapshotMessage body = request.message().getSnapshot();
    if (body.getEpoch() != home.log().epoch()) {
      sender.askAgain(request.from(), request.message());
    } else if (body.hasFetch()) {
      fetches.receive(request);
    } else if (body.hasPrepare()) {
      participant.prepare(request);
    } else {
      purge(request, body.getPurge().getRequest());
    }
  }

  private void purge(CommitLockTable.Waiter request, InvalidateRequest scope) {
    long[] slots =
        IntStream.range(0, WireHashes.SLOTS)
            .mapToLong(WireHashes::firstInSlot)
            .filter(first -> context.view().homeOf(first) == home.self())
            .toArray();
    for (long slot : slots) {
      if (!home.mayActFor(slot)) {
        sender.askAgain(request.from(), request.message());
        return;
      }
    }
    long first = scope.getEverything() ? 0 : WireHashes.firstInNamespace(0, scope.getNamespace());
    long last =
        scope.getEverything() ? WireHashes.lastInSlot(0) : WireHashes.lastInNamespace(first);
    for (long slot : slots) {
      home.leases().voidLeases(slot | first, slot | last);
    }
    home.versions().purge(first, last);
    sender.send(
        request.from(),
        request.message(),
        SnapshotMessage.newBuilder().setDone(Done.getDefaultInstance()));
  }

  private void renew(int from, KeyMessage message) {
    long token = message.getRenew().getLease();
    if (home.mayActFor(message.getHash())) {
      boolean renewed = home.leases().renewWrite(message.getHash(), token);
      context.send(
          from,
          EventContext.about(message)
              .setWritten(Written.newBuilder().setLease(renewed ? token : 0)));
    } else {
      sender.askAgain(from, message);
    }
  }
}
