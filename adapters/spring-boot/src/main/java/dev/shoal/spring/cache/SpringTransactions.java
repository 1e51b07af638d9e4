package dev.shoal.spring.cache;

import java.util.OptionalLong;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.jspecify.annotations.Nullable;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ClassUtils;

/**
 * Finds the thread's transaction, and how old the data that the thread reads can be. A method may
 * read from a transaction's snapshot, or get an entity that its persistence context loaded long
 * before.
 */
public final class SpringTransactions implements TransactionExecutionListener {
  private static final boolean HAS_HIBERNATE =
      Stream.of("org.springframework.orm.jpa.EntityManagerHolder", "org.hibernate.Session")
          .allMatch(name -> ClassUtils.isPresent(name, SpringTransactions.class.getClassLoader()));

  private static final ThreadLocal<@Nullable Long> REQUEST_START = new ThreadLocal<>();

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
      boolean inheritsEntities = boundResources().anyMatch(SpringTransactions::holdsEntities);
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
    boolean hasNothingLoaded =
        boundResources()
            .allMatch(resource -> isEntityManager(resource) && !holdsEntities(resource));
    return hasNothingLoaded ? OptionalLong.of(System.nanoTime()) : requestStart();
  }

  private static boolean isActive() {
    return TransactionSynchronizationManager.isActualTransactionActive()
        && TransactionSynchronizationManager.isSynchronizationActive();
  }

  private static OptionalLong requestStart() {
    Long start = REQUEST_START.get();
    return start == null ? OptionalLong.empty() : OptionalLong.of(start);
  }

  private static Stream<Object> boundResources() {
    return TransactionSynchronizationManager.getResourceMap().values().stream();
  }

  private static boolean isEntityManager(Object resource) {
    return HAS_HIBERNATE && resource instanceof EntityManagerHolder;
  }

  private static boolean holdsEntities(Object resource) {
    if (!isEntityManager(resource)) {
      return false;
    }
    try {
      Session session = ((EntityManagerHolder) resource).getEntityManager().unwrap(Session.class);
      return session.getStatistics().getEntityCount() > 0;
    } catch (RuntimeException anotherProvider) {
      return true;
    }
  }
}
