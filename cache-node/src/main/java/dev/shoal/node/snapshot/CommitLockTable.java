package dev.shoal.node.snapshot;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.node.messaging.EventContext;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Queue;
import java.util.SequencedMap;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The locks that commits hold from vote to decision, and the requests that wait for them. */
final class CommitLockTable {
  /**
   * A fill lease granted to a caller that has given up would block the key's fills for its term.
   */
  private static final long LONGEST_WAIT = TimeUnit.MILLISECONDS.toNanos(400);

  record Waiter(int from, KeyMessage message, long since) {}

  private record Call(int from, long call) {}

  private static final class Lock {
    int readers;

    /** The proposal of the commit that writes the key. */
    @Nullable CommitVectorClock writer;

    final Set<Call> waiting = new LinkedHashSet<>();
  }

  private final EventContext turn;
  private final HomeVersionStore versions;
  private final long mostBytes;
  private final Map<Long, Lock> byHash = new HashMap<>();
  private final SequencedMap<Call, Waiter> waiters = new LinkedHashMap<>();
  private final Queue<Call> woken = new ArrayDeque<>();
  private long bytes;

  CommitLockTable(EventContext turn, HomeVersionStore versions, long mostBytes) {
    this.turn = turn;
    this.versions = versions;
    this.mostBytes = mostBytes;
  }

  boolean isLocked(long hash) {
    return byHash.containsKey(hash);
  }

  @Nullable CommitVectorClock writerOf(long hash) {
    Lock lock = byHash.get(hash);
    return lock == null ? null : lock.writer;
  }

  /** Shared if there is no writer. Nothing else may hold the key in a way that conflicts. */
  void lock(long hash, @Nullable CommitVectorClock writer) {
    if (!isLocked(hash)) {
      versions.pin(hash);
    }
    Lock lock = byHash.computeIfAbsent(hash, none -> new Lock());
    lock.readers++;
    lock.writer = writer;
  }

  void unlock(long hash) {
    Lock lock = byHash.get(hash);
    if (lock != null && --lock.readers == 0) {
      byHash.remove(hash);
      versions.unpin(hash);
      woken.addAll(lock.waiting);
    }
  }

  /**
   * A request that there is no room for, or that waits too long, is dropped: its caller repeats.
   */
  void await(long hash, Waiter waiter) {
    Lock lock = byHash.get(hash);
    Call call = new Call(waiter.from(), waiter.message().getCall());
    if (lock != null && bytes < mostBytes && waiters.putIfAbsent(call, waiter) == null) {
      bytes += bytesOf(waiter);
      lock.waiting.add(call);
    }
  }

  /** The next request whose lock has been let go. */
  @Nullable Waiter nextWoken() {
    while (!woken.isEmpty()) {
      Waiter waiter = waiters.remove(woken.remove());
      if (waiter != null) {
        bytes -= bytesOf(waiter);
        return waiter;
      }
    }
    return null;
  }

  void tick() {
    if (waiters.values().removeIf(waiter -> turn.now() - waiter.since() > LONGEST_WAIT)) {
      bytes = waiters.values().stream().mapToLong(CommitLockTable::bytesOf).sum();
      byHash.values().forEach(lock -> lock.waiting.retainAll(waiters.keySet()));
    }
  }

  private static long bytesOf(Waiter waiter) {
    return 512 + 2L * waiter.message().getSerializedSize();
  }
}
