package dev.shoal.node.home;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Missed;
import dev.shoal.fleet.v1.Retry;
import dev.shoal.fleet.v1.Written;
import dev.shoal.node.exchange.Turn;
import dev.shoal.node.membership.Grants;
import dev.shoal.node.store.Moment;
import dev.shoal.node.store.Store;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * The home of one partition's slots. It takes each key's lookups and writes in order of arrival,
 * and holds them while the key's former holders are being invalidated.
 */
public final class Home {
  private static final long SWEEP = TimeUnit.SECONDS.toNanos(1);
  private static final int MOST_WAITING_ON_A_KEY = 1024;

  /**
   * A fill lease granted to a caller that has given up would block the key's fills for its term.
   */
  private static final long LOOKUP_WAIT = TimeUnit.MILLISECONDS.toNanos(400);

  private final Turn turn;
  private final Invalidations invalidations;
  private final KeyLeases leases;
  private final Registry registry;
  private final HomeSlots slots;
  private final KeyRules rules;
  private final Clearances clearances;
  private final int mostPending;
  private final Map<Long, Queue<Request>> waiting = new TreeMap<>();
  private int waitingCount;
  private long sweepAt = Moment.NEVER;

  /**
   * @param mostPending bounds each of the leases, the invalidations and the waiting requests
   * @param copiesGiveWay takes a step towards a free page for the directory, if it can
   */
  public Home(
      Turn turn,
      Grants grants,
      Store store,
      int partition,
      int mostPending,
      long secret,
      BooleanSupplier copiesGiveWay) {
    this.turn = turn;
    this.mostPending = mostPending;
    Directory directory =
        new Directory(store.partition(partition).pages(), store.layout().directoryCopies(), secret);
    Stamps stamps = new Stamps(turn);
    invalidations = new Invalidations(turn, grants, partition);
    leases = new KeyLeases(turn, stamps, mostPending);
    registry = new Registry(turn, directory, invalidations, copiesGiveWay);
    SlotArchive archive = new SlotArchive(directory, registry, invalidations, leases);
    slots = new HomeSlots(turn, grants, archive, partition, store.partitionCount());
    rules = new KeyRules(turn, slots, registry, invalidations, leases, stamps);
    clearances = new Clearances(turn, slots, archive);
  }

  /** Returns false, having done nothing, if the message is not for a home. */
  public boolean receive(int from, KeyMessage message) {
    switch (message.getBodyCase()) {
      case LOOKUP, WRITE, REGISTER, RENEW, CLEAR -> request(new Request(from, message, turn.now()));
      case DROP -> registry.drop(message.getHash(), from, message.getDrop().getGeneration());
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

  /** To be called after each batch of messages. */
  public void advance() {
    slots.advance();
    clearances.advance();
  }

  public void viewChanged() {
    registry.viewChanged();
    slots.viewChanged();
    List.copyOf(waiting.keySet()).forEach(this::resume);
  }

  public void tick() {
    invalidations.tick();
    resumeCleared();
    if (turn.now() >= sweepAt) {
      sweepAt = turn.now() + SWEEP;
      leases.sweep();
    }
    advance();
  }

  private void request(Request request) {
    KeyMessage message = request.message;
    long hash = request.hash();
    if (!slots.mayActFor(hash) || message.getRegister().getViewNumber() > turn.roster().number()) {
      turnAway(request);
    } else if (message.hasRenew()) {
      long token = message.getRenew().getLease();
      answer(request, Written.newBuilder().setLease(leases.renewWrite(hash, token) ? token : 0));
    } else if (!message.hasLookup() && invalidations.size() >= mostPending) {
      turnAway(request);
    } else if (message.hasRegister()) {
      boolean joined = registry.join(hash, request.from, message.getRegister());
      answer(
          request,
          Written.newBuilder().setVersion(joined ? message.getRegister().getVersion() : 0));
    } else if (message.hasClear()) {
      clearances.begin(request);
    } else if (waiting.containsKey(hash) || !rules.attempt(request)) {
      hold(request);
    }
  }

  private void hold(Request request) {
    Queue<Request> queue = waiting.get(request.hash());
    if (waitingCount >= mostPending || (queue != null && queue.size() >= MOST_WAITING_ON_A_KEY)) {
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
    Queue<Request> queue = waiting.get(hash);
    if (queue == null) {
      return;
    }
    for (Request request = queue.peek(); request != null; request = queue.peek()) {
      boolean callerMayHaveLeft =
          request.message.hasLookup() && turn.now() - request.arrivedAt > LOOKUP_WAIT;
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

  private void turnAway(Request request) {
    KeyMessage.Builder answer = Turn.about(request.message);
    boolean absent = request.message.hasLookup() && slots.isRecovering(request.hash());
    turn.send(
        request.from,
        absent
            ? answer.setMissed(Missed.getDefaultInstance())
            : answer.setRetry(Retry.getDefaultInstance()));
  }

  private void answer(Request request, Written.Builder written) {
    turn.send(request.from, Turn.about(request.message).setWritten(written));
  }
}
