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

/**
 * The locks that commits hold from their vote until their decision, and the requests that wait for
 * those locks.
 */
final class CommitLockTable {
  /**
   * A request that has waited for longer than this is dropped. Its caller may have given up, and a
   * fill lease that nobody uses would block the key's fills until it expired.
   */
  private static final long LOCK_WAIT_TIMEOUT_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

  record Waiter(int from, KeyMessage message, long since) {}

  private record Call(int from, long call) {}

  private static final class Lock {
    int readers;

    /**
     * The proposed clock of the commit that writes the key, or null if the key is locked only for
     * reading.
     */
    @Nullable CommitVectorClock writer;

    final Set<Call> waiting = new LinkedHashSet<>();
  }

  private final EventContext context;
  private final HomeVersionStore versions;
  private final long maxBytes;
  private final Map<Long, Lock> byHash = new HashMap<>();
  private final SequencedMap<Call, Waiter> waiters = new LinkedHashMap<>();
  private final Queue<Call> woken = new ArrayDeque<>();
  private long bytes;

  CommitLockTable(EventContext context, HomeVersionStore versions, long maxBytes) {
    this.context = context;
    this.versions = versions;
    this.maxBytes = maxBytes;
  }

  boolean isLocked(long hash) {
    return byHash.containsKey(hash);
  }

  @Nullable CommitVectorClock writerOf(long hash) {
    Lock lock = byHash.get(hash);
    return lock == null ? null : lock.writer;
  }

  /**
   * Takes a shared lock if {@code writer} is null, and otherwise an exclusive one. The caller must
   * have checked that no conflicting lock is held.
   */
  void lock(long hash, @Nullable CommitVectorClock writer) {
    if (!isLocked(hash)) {
      versions.retain(hash);
    }
    Lock lock = byHash.computeIfAbsent(hash, none -> new Lock());
    lock.readers++;
    lock.writer = writer;
  }

  void unlock(long hash) {
    Lock lock = byHash.get(hash);
    if (lock != null && --lock.readers == 0) {
      byHash.remove(hash);
      versions.release(hash);
      woken.addAll(lock.waiting);
    }
  }

  /**
   * Queues a request until the key is unlocked. If there is no room for it, or it waits too long,
   * it is dropped and its caller resends it.
   */
  void await(long hash, Waiter waiter) {
    Lock lock = byHash.get(hash);
    Call call = new Call(waiter.from(), waiter.message().getCall());
    if (lock != null && bytes < maxBytes && waiters.putIfAbsent(call, waiter) == null) {
      bytes += bytesOf(waiter);
      lock.waiting.add(call);
    }
  }

  /** Returns the next request whose lock has been released, or null. */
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
    if (waiters
        .values()
        .removeIf(waiter -> context.now() - waiter.since() > LOCK_WAIT_TIMEOUT_NANOS)) {
      bytes = waiters.values().stream().mapToLong(CommitLockTable::bytesOf).sum();
      byHash.values().forEach(lock -> lock.waiting.retainAll(waiters.keySet()));
    }
  }

  private static long bytesOf(Waiter waiter) {
    return 512 + 2L * waiter.message().getSerializedSize();
  }
}
