package dev.shoal.hibernate;

import dev.shoal.client.Shoal;
import org.hibernate.SessionEventListener;
import org.hibernate.cache.spi.CacheTransactionSynchronization;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.resource.transaction.spi.TransactionObserver;
import org.jspecify.annotations.Nullable;

/** One session's reads and writes, told of the life of its transactions. */
record SessionCacheState(SessionReads reads, SessionWrites writes) implements TransactionObserver {

  /** A session that borrows another's connection shares its state, as it does its transaction. */
  static SessionCacheState of(SharedSessionContractImplementor session) {
    SharedSessionContractImplementor owner =
        session.getJdbcCoordinator().getJdbcSessionOwner()
                instanceof SharedSessionContractImplementor lender
            ? lender
            : session;
    return ((Holder) owner.getCacheTransactionSynchronization()).state();
  }

  @Override
  public void afterBegin() {
    // A commit that throws is not followed by afterCompletion.
    writes.onCompleted(false);
    reads.onBoundary(false);
  }

  /** This comes after the last flush, and after the application's own synchronizations. */
  @Override
  public void beforeCompletion() {
    writes.beforeCommit();
  }

  @Override
  public void afterCompletion(boolean committed, boolean delayed) {
    writes.onCompleted(committed);
    reads.onBoundary(committed);
  }

  /** Where Hibernate keeps the state. Stateless sessions never call its methods. */
  static final class Holder implements CacheTransactionSynchronization, SessionEventListener {
    private static final long serialVersionUID = 1;

    private final transient Shoal shoal;
    private final transient SharedSessionContractImplementor session;
    private transient @Nullable SessionCacheState state;

    Holder(Shoal shoal, SharedSessionContractImplementor session) {
      this.shoal = shoal;
      this.session = session;
    }

    // The session is not yet whole when it asks for this holder.
    private SessionCacheState state() {
      if (state == null) {
        state =
            new SessionCacheState(
                new SessionReads(shoal.read(), session), new SessionWrites(shoal, session));
        session.getEventListenerManager().addListener(this);
        session.getTransactionCoordinator().addObserver(state);
      }
      return state;
    }

    @Override
    public void jdbcExecuteStatementStart() {
      state().reads().onStatement();
    }

    // A session that closes with its transaction does so before observers hear of the outcome.
    @Override
    public void transactionCompletion(boolean successful) {
      if (state().writes().isCommitting()) {
        state().afterCompletion(successful, false);
      }
    }

    // A container may close a session before it commits the session's JTA transaction.
    @Override
    public void end() {
      if (state().writes().isCommitting()) {
        state().writes().onCompleted(false);
      }
      state().reads().onBoundary(false);
    }

    @Override
    public long getCachingTimestamp() {
      return 0;
    }

    @Override
    public void transactionJoined() {}

    @Override
    public void transactionCompleting() {}

    @Override
    public void transactionCompleted(boolean successful) {}
  }
}
