package dev.shoal.spring.cache;

import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Finds the thread's transaction, and how old the data that the thread reads can be. A method may
 * read from a transaction's snapshot, or get an entity that its persistence context loaded long
 * before.
 */
public final class SpringTransactions implements TransactionExecutionListener {

  private static final ThreadLocal<@Nullable Long> REQUEST_START = new ThreadLocal<>();

  private static final ThreadLocal<AtomicLong> DISCARDED = ThreadLocal.withInitial(AtomicLong::new);

  /** Work during which a persistence context may stay open between transactions. */
  public interface Request extends AutoCloseable {
    @Override
    void close();
  }

  /** Notes that the thread begins a request, before any persistence context is opened for it. */
  public static Request beginRequest() {
    if (REQUEST_START.get() != null) {
      return () -> {};
    }
    REQUEST_START.set(System.nanoTime());
    return REQUEST_START::remove;
  }

  @Override
  public void afterBegin(TransactionExecution transaction, @Nullable Throwable failure) {
    if (failure == null && transaction.isNewTransaction() && isActive()) {
      boolean inheritsEntities = PersistenceContexts.holdEntities();
      TransactionSynchronizationManager.registerSynchronization(
          new TransactionState(
              inheritsEntities ? requestStart() : OptionalLong.of(System.nanoTime())));
    }
  }

  static @Nullable TransactionState current() {
    if (!isActive()) {
      return null;
    }
    for (TransactionSynchronization each :
        TransactionSynchronizationManager.getSynchronizations()) {
      if (each instanceof TransactionState state) {
        return state;
      }
    }
    // The transaction began unseen, so nothing is known of the age of its snapshot.
    TransactionState state = new TransactionState(OptionalLong.empty());
    TransactionSynchronizationManager.registerSynchronization(state);
    return state;
  }

  /** Returns a time before which the thread's next reads show every commit, if one is known. */
  static OptionalLong readsReflectCommitsUntil() {
    TransactionState transaction = current();
    if (transaction != null) {
      return transaction.sinceNanos();
    }
    // While Spring runs the callbacks after a transaction, its resources are still bound.
    if (TransactionSynchronizationManager.isActualTransactionActive()) {
      return OptionalLong.empty();
    }
    return hasNothingLoaded() ? OptionalLong.of(System.nanoTime()) : requestStart();
  }

  /** Whether the thread is in no transaction, and keeps nothing that it has read in one. */
  static boolean hasNothingLoaded() {
    return !TransactionSynchronizationManager.isActualTransactionActive()
        && PersistenceContexts.areAllThatIsBound()
        && !PersistenceContexts.holdEntities();
  }

  /** Counts the thread's transactions that saved nothing, as they rolled back or were read-only. */
  static AtomicLong discardedTransactions() {
    return DISCARDED.get();
  }

  private static boolean isActive() {
    return TransactionSynchronizationManager.isActualTransactionActive()
        && TransactionSynchronizationManager.isSynchronizationActive();
  }

  private static OptionalLong requestStart() {
    Long start = REQUEST_START.get();
    return start == null ? OptionalLong.empty() : OptionalLong.of(start);
  }
}
