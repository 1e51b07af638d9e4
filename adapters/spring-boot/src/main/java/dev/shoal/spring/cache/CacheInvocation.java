package dev.shoal.spring.cache;

import dev.shoal.client.WriteLeases;
import dev.shoal.client.guard.BinaryKey;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvoker;
import org.springframework.cache.interceptor.CacheableOperation;

/** One call of a method with cache annotations, and the leases that are held for it. */
final class CacheInvocation {
  /** The leases of the methods that the thread is in, innermost first. */
  private static final ThreadLocal<Deque<HeldWrites>> ENCLOSING =
      ThreadLocal.withInitial(ArrayDeque::new);

  private final List<CacheableView> reads = new ArrayList<>(1);
  private final HeldWrites ownWrites = new HeldWrites();
  private final @Nullable TransactionState transaction = SpringTransactions.current();
  private final boolean endsLater;

  /** Completes when a publisher is subscribed to. It is null for any other kind of result. */
  private final @Nullable CompletableFuture<Boolean> subscribed;

  CacheInvocation(Class<?> resultType) {
    subscribed = ReactiveResults.isReactive(resultType) ? new CompletableFuture<>() : null;
    endsLater = subscribed != null || CompletionStage.class.isAssignableFrom(resultType);
  }

  boolean returnsPublisher() {
    return subscribed != null;
  }

  /** The leases of the running methods, which a transaction that commits inside them relies on. */
  static List<HeldWrites> enclosingWrites() {
    return List.copyOf(ENCLOSING.get());
  }

  /** Runs a method whose keys have been leased. */
  @Nullable Object runUnderLeases(CacheOperationInvoker method) {
    ENCLOSING.get().push(writes());
    try {
      return method.invoke();
    } finally {
      ENCLOSING.get().pop();
    }
  }

  /** Runs the look-ups that have waited for the subscription. */
  void onSubscription() {
    if (subscribed != null) {
      subscribed.complete(true);
    }
  }

  Cache viewOf(LeasedCache cache, CacheOperation operation) {
    if (!(operation instanceof CacheableOperation)) {
      return new WritingView(cache, writes(), /* leasedLate= */ subscribed != null);
    }
    CacheableView view = new CacheableView(cache, subscribed);
    reads.add(view);
    return view;
  }

  /** Leases a key, or with null the whole cache, until the call and its transaction have ended. */
  void lease(LeasedCache cache, @Nullable Object key, boolean expectsValue) {
    BinaryKey name = key == null ? null : cache.store.keyToWrite(key);
    // A method need not lock the rows that its result is made from, so a commit that has outlived
    // its leases could outdate that result. Only fills pass through the commit fence.
    writes().lease(cache.store, name, expectsValue && cache.store.fencedDatabase == null);
    // The call's own lease may end before its transaction does, or after it.
    if (endsLater && transaction != null && transaction.equals(SpringTransactions.current())) {
      transaction.writes().lease(cache.store, name, /* expectsValue= */ false);
    }
  }

  /**
   * Ends the leases that are not the transaction's. The failure is null for a call that succeeded.
   */
  void end(@Nullable Throwable failure) {
    reads.forEach(CacheableView::close);
    if (failure == null) {
      ownWrites.committed();
    } else {
      ownWrites.failed(WriteLeases.leavesCommitInDoubt(failure));
    }
  }

  private HeldWrites writes() {
    return transaction == null || endsLater ? ownWrites : transaction.writes();
  }
}
