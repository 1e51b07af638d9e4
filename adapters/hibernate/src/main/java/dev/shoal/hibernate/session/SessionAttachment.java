package dev.shoal.hibernate.session;

import dev.shoal.client.Shoal;
import org.hibernate.SessionEventListener;
import org.hibernate.cache.spi.CacheTransactionSynchronization;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.resource.transaction.spi.TransactionObserver;
import org.jspecify.annotations.Nullable;

/**
 * The object that Hibernate keeps with each session for the cache's use. It makes the session's
 * {@link SessionCacheState}, and tells it of resource-local transactions. Stateless sessions never
 * call the completion methods of this interface, so a {@link TransactionObserver} is used instead.
 */
public final class SessionAttachment implements CacheTransactionSynchronization {
  private final Shoal shoal;
  private final SharedSessionContractImplementor session;
  private final RefusedRows refused;
  private final long openedNanos = System.nanoTime();
  private @Nullable SessionCacheState state;

  public SessionAttachment(
      Shoal shoal, SharedSessionContractImplementor session, RefusedRows refused) {
    this.shoal = shoal;
    this.session = session;
    this.refused = refused;
  }

  // The state is made on first use, because Hibernate creates this object while the session is
  // still being constructed.
  SessionCacheState state() {
    if (state == null) {
      state = new SessionCacheState(shoal, session, refused, openedNanos);
      TransactionEvents events = new TransactionEvents(state);
      session.getEventListenerManager().addListener(events);
      if (!state.usesJta()) {
        session.getTransactionCoordinator().addObserver(events);
      }
    }
    return state;
  }

  /** An observer that was added during the commit's own flush could miss that commit. */
  @Override
  public void transactionJoined() {
    // With JTA this is also called while the session is being constructed. It then joins later.
    if (session.getTransactionCoordinator() != null) {
      state().isInTransaction();
    }
  }

  @Override
  public void transactionCompleting() {}

  @Override
  public void transactionCompleted(boolean successful) {}

  @Override
  public long getCachingTimestamp() {
    return 0;
  }

  private static final class TransactionEvents
      implements TransactionObserver, SessionEventListener {
    private static final long serialVersionUID = 1;

    private final transient SessionCacheState state;

    TransactionEvents(SessionCacheState state) {
      this.state = state;
    }

    @Override
    public void afterBegin() {
      state.afterBegin();
    }

    /** Hibernate calls this after the last flush and the application's own synchronizations. */
    @Override
    public void beforeCompletion() {
      state.writes().beforeCommit();
    }

    @Override
    public void afterCompletion(boolean committed, boolean delayed) {
      state.afterCompletion(committed);
    }

    // A session that closes when its transaction ends does so before observers are told the
    // outcome. This event comes earlier, so that end() does not take a successful commit for a
    // failed one.
    @Override
    public void transactionCompletion(boolean successful) {
      if (!state.usesJta() && state.writes().isCommitting()) {
        state.afterCompletion(successful);
      }
    }

    @Override
    public void end() {
      state.onSessionEnd();
    }
  }
}
