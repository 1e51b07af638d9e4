package dev.shoal.hibernate;

import dev.shoal.client.Shoal;
import org.hibernate.SessionEventListener;
import org.hibernate.cache.spi.CacheTransactionSynchronization;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.resource.transaction.spi.TransactionObserver;
import org.jspecify.annotations.Nullable;

/**
 * The cache reads and writes of one Hibernate session. It observes the session's transactions, and
 * tells both when one begins, is about to commit, and ends.
 */
record SessionCacheState(SessionReads reads, SessionWrites writes) implements TransactionObserver {

  /**
   * Returns the session's state. A session that borrows another's connection shares that session's
   * transaction, and so it shares its state too.
   */
  static SessionCacheState of(SharedSessionContractImplementor session) {
    SharedSessionContractImplementor owner =
        session.getJdbcCoordinator().getJdbcSessionOwner()
                instanceof SharedSessionContractImplementor lender
            ? lender
            : session;
    return ((SessionAttachment) owner.getCacheTransactionSynchronization()).state();
  }

  @Override
  public void afterBegin() {
    // Hibernate does not call afterCompletion after a commit that throws, so the last transaction's
    // leases may still be held here.
    writes.onCompleted(false);
    reads.onBoundary(false);
  }

  /**
   * Takes the write leases. Hibernate calls this after the last flush and after the application's
   * own synchronizations, so the transaction's changes are known by now.
   */
  @Override
  public void beforeCompletion() {
    writes.beforeCommit();
  }

  @Override
  public void afterCompletion(boolean committed, boolean delayed) {
    writes.onCompleted(committed);
    reads.onBoundary(committed);
  }

  /**
   * The object that Hibernate keeps with each session for the cache's use, and through which the
   * state is found. Stateless sessions never call its synchronization methods, so transactions are
   * followed with a {@link TransactionObserver} instead.
   */
  static final class SessionAttachment
      implements CacheTransactionSynchronization, SessionEventListener {
    private static final long serialVersionUID = 1;

    private final transient Shoal shoal;
    private final transient SharedSessionContractImplementor session;
    private transient @Nullable SessionCacheState state;

    SessionAttachment(Shoal shoal, SharedSessionContractImplementor session) {
      this.shoal = shoal;
      this.session = session;
    }

    // The state is made on first use, because Hibernate creates this object while the session is
    // still being constructed.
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

    // A session that closes when its transaction ends does so before observers are told the
    // outcome. This event comes earlier, so that end() does not take a successful commit for a
    // failed one.
    @Override
    public void transactionCompletion(boolean successful) {
      if (state().writes().isCommitting()) {
        state().afterCompletion(successful, false);
      }
    }

    // A container may close a session before it commits the session's JTA transaction, so the
    // recorded changes are kept unless their commit has already begun.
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
