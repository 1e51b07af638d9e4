package dev.shoal.spring.cache;

import dev.shoal.client.ReadSession;
import dev.shoal.client.Shoal;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.GuardedCache;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.springframework.core.Ordered;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** What one Spring transaction has written to caches and loaded for them, until it ends. */
final class TransactionState implements TransactionSynchronization {
  private static final int MAX_WAITING_BYTES = 4 << 20;

  private final HeldWrites writes = new HeldWrites();
  private final OptionalLong sinceNanos;
  private final boolean readOnly = TransactionSynchronizationManager.isCurrentTransactionReadOnly();
  private final Map<Shoal, ReadSession> fillLeases = new HashMap<>();
  private final Map<CacheStore, Map<BinaryKey, GuardedCache.Loaded>> waiting = new HashMap<>();
  private final Thread thread = Thread.currentThread();
  private long waitingBytes;
  private boolean hasMissed;
  private boolean ended;

  /** The leases of the transaction and of the methods around it, once it has begun to commit. */
  private final List<HeldWrites> committing = new ArrayList<>();

  /**
   * {@code sinceNanos} is a time before which the transaction sees every commit, if one is known.
   */
  TransactionState(OptionalLong sinceNanos) {
    this.sinceNanos = sinceNanos;
  }

  HeldWrites writes() {
    return writes;
  }

  OptionalLong sinceNanos() {
    return sinceNanos;
  }

  boolean isReadOnly() {
    return readOnly;
  }

  boolean hasMissed() {
    return hasMissed;
  }

  void onMiss() {
    hasMissed = true;
  }

  ReadSession fillLeases(Shoal shoal) {
    return fillLeases.computeIfAbsent(shoal, Shoal::read);
  }

  /** A value that arrives on another thread, as a future's does, is not stored. */
  void fillAfterCommit(CacheStore store, BinaryKey key, GuardedCache.Loaded loaded) {
    if (thread.equals(Thread.currentThread()) && !ended && waitingBytes < MAX_WAITING_BYTES) {
      waitingBytes += loaded.bytes().length;
      waiting.computeIfAbsent(store, first -> new HashMap<>()).put(key, loaded);
    }
  }

  /**
   * The leases end before the application's own callbacks run, so that those can read the cache.
   */
  @Override
  public int getOrder() {
    return Ordered.HIGHEST_PRECEDENCE;
  }

  @Override
  public void savepointRollback(Object savepoint) {
    writes.forgetValues();
    waiting.clear();
  }

  @Override
  public void beforeCommit(boolean readOnly) {
    List<HeldWrites> all =
        new ArrayList<>(readOnly ? List.of() : CacheInvocation.enclosingWrites());
    all.add(writes);
    all.stream().distinct().forEach(HeldWrites::checkHeld);
    committing.addAll(all);
  }

  @Override
  public void afterCompletion(int status) {
    ended = true;
    if (readOnly || status != STATUS_COMMITTED) {
      SpringTransactions.discardedTransactions().incrementAndGet();
    }
    if (status == STATUS_COMMITTED) {
      writes.committed();
      waiting.forEach((store, loaded) ->
          store.fleet.store(fillLeases(store.shoal), loaded, /* replace= */ false));
    } else {
      // With JPA, Spring reports a commit that timed out as rolled back.
      committing.forEach(HeldWrites::onCommitFailed);
      writes.failed(/* inDoubt= */ status == STATUS_UNKNOWN);
    }
    fillLeases.values().forEach(ReadSession::close);
  }
}
