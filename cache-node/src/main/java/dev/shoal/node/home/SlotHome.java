package dev.shoal.node.home;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Missed;
import dev.shoal.fleet.v1.Retry;
import dev.shoal.fleet.v1.Written;
import dev.shoal.node.membership.GrantedHeartbeatLeases;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.ClockReading;
import dev.shoal.node.store.NodeStore;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * The home of one partition's slots. It handles each key's lookups and writes in the order of their
 * arrival, and queues them while the key's former holders are being invalidated.
 */
public final class SlotHome {
  private static final long SWEEP_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int MAX_WAITING_PER_KEY = 1024;

  /**
   * A lookup that has been queued for longer than this is turned away. Its caller may have given
   * up, and a fill lease that nobody uses would block the key's fills until it expired.
   */
  private static final long LOOKUP_QUEUE_TIMEOUT_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

  private final EventContext context;
  private final PendingInvalidations invalidations;
  private final KeyLeaseTable leases;
  private final DirectoryUpdater updater;
  private final SlotOwnership slots;
  private final KeyRequestRules rules;
  private final SlotKeyPurger purger;
  private final int maxPending;
  private final Map<Long, Queue<PendingKeyRequest>> waiting = new TreeMap<>();
  private int waitingCount;
  private long sweepAt = ClockReading.NEVER;

  /**
   * Creates the home of one partition.
   *
   * @param maxPending the limit on each of the key leases, the pending invalidations and the queued
   *     requests
   * @param evictForDirectory evicts or compacts copies to free a page for the directory, and
   *     returns false if it cannot
   */
  public SlotHome(
      EventContext context,
      GrantedHeartbeatLeases grants,
      NodeStore store,
      int partition,
      int maxPending,
      long secret,
      BooleanSupplier evictForDirectory) {
    this.context = context;
    this.maxPending = maxPending;
    HolderDirectory directory =
        new HolderDirectory(
            store.partition(partition).pages(), store.layout().directoryCopies(), secret);
    VersionAndTokenGenerator versions = new VersionAndTokenGenerator(context);
    invalidations = new PendingInvalidations(context, grants, partition, maxPending);
    leases = new KeyLeaseTable(context, versions, maxPending);
    updater = new DirectoryUpdater(context, directory, invalidations, evictForDirectory);
    SlotHandoverCodec slotState = new SlotHandoverCodec(directory, updater, invalidations, leases);
    slots = new SlotOwnership(context, grants, slotState, partition, store.partitionCount());
    rules = new KeyRequestRules(context, slots, updater, invalidations, leases, versions);
    purger = new SlotKeyPurger(context, slots, slotState);
  }

  /**
   * Handles a message that is meant for a home. For any other message it does nothing and returns
   * false.
   */
  public boolean receive(int from, KeyMessage message) {
    switch (message.getBodyCase()) {
      case LOOKUP, WRITE, REGISTER, RENEW, CLEAR ->
          request(new PendingKeyRequest(from, message, context.now()));
      case DROP -> updater.drop(message.getHash(), from, message.getDrop().getGeneration());
      case INVALIDATED -> invalidations.acknowledged(from, message.getCall());
      case SLOT_WANTED -> slots.wanted(from, message);
      case SLOT_CONTENTS -> slots.received(from, message);
      case SLOT_TAKEN -> slots.taken(message);
      default -> {
        return false;
      }
    }
    resumeCleared();
    return true;
  }

  /** Moves slot handovers and purges on. The caller must call this after each batch of messages. */
  public void advance() {
    slots.advance();
    purger.advance();
  }

  public void viewChanged() {
    updater.viewChanged();
    slots.viewChanged();
    List.copyOf(waiting.keySet()).forEach(this::resume);
  }

  public void tick() {
    invalidations.tick();
    resumeCleared();
    if (context.now() >= sweepAt) {
      sweepAt = context.now() + SWEEP_INTERVAL_NANOS;
      leases.sweep();
    }
    advance();
  }

  private void request(PendingKeyRequest request) {
    KeyMessage message = request.message;
    long hash = request.hash();
    if (!slots.mayActFor(hash) || message.getRegister().getViewNumber() > context.view().number()) {
      turnAway(request);
    } else if (message.hasRenew()) {
      long token = message.getRenew().getLease();
      answer(request, Written.newBuilder().setLease(leases.renewWrite(hash, token) ? token : 0));
    } else if (!message.hasLookup() && invalidations.size() >= maxPending) {
      turnAway(request);
    } else if (message.hasRegister()) {
      boolean joined = updater.join(hash, request.from, message.getRegister());
      answer(
          request,
          Written.newBuilder().setVersion(joined ? message.getRegister().getVersion() : 0));
    } else if (message.hasClear()) {
      purger.begin(request);
    } else if (waiting.containsKey(hash) || !rules.attempt(request)) {
      hold(request);
    }
  }

  private void hold(PendingKeyRequest request) {
    Queue<PendingKeyRequest> queue = waiting.get(request.hash());
    if (waitingCount >= maxPending || (queue != null && queue.size() >= MAX_WAITING_PER_KEY)) {
      turnAway(request);
    } else if (queue == null || queue.stream().noneMatch(request::repeats)) {
      waiting.computeIfAbsent(request.hash(), none -> new ArrayDeque<>(2)).add(request);
      waitingCount++;
    }
  }

  private void resumeCleared() {
    for (Long hash = invalidations.nextCleared();
        hash != null;
        hash = invalidations.nextCleared()) {
      resume(hash);
    }
  }

  private void resume(long hash) {
    Queue<PendingKeyRequest> queue = waiting.get(hash);
    if (queue == null) {
      return;
    }
    for (PendingKeyRequest request = queue.peek(); request != null; request = queue.peek()) {
      boolean callerMayHaveLeft =
          request.message.hasLookup()
              && context.now() - request.arrivedAt > LOOKUP_QUEUE_TIMEOUT_NANOS;
      if (callerMayHaveLeft || !slots.mayActFor(hash)) {
        turnAway(request);
      } else if (!rules.attempt(request)) {
        return;
      }
      queue.remove();
      waitingCount--;
    }
    waiting.remove(hash);
  }

  private void turnAway(PendingKeyRequest request) {
    KeyMessage.Builder answer = EventContext.about(request.message);
    boolean absent = request.message.hasLookup() && slots.isRecovering(request.hash());
    context.send(
        request.from,
        absent
            ? answer.setMissed(Missed.getDefaultInstance())
            : answer.setRetry(Retry.getDefaultInstance()));
  }

  private void answer(PendingKeyRequest request, Written.Builder written) {
    context.send(request.from, EventContext.about(request.message).setWritten(written));
  }
}
