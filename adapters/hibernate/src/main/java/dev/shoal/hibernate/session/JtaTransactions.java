package dev.shoal.hibernate.session;

import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.engine.transaction.jta.platform.spi.JtaPlatform;
import org.jspecify.annotations.Nullable;

/**
 * Follows the JTA transactions in which a session works. Hibernate's own callbacks are not enough,
 * because it makes none for a session that has been closed, or that has not joined.
 */
final class JtaTransactions implements Synchronization {
  private final JtaPlatform platform;
  private final SessionCacheState state;
  private volatile @Nullable Thread joinedOn;
  private volatile boolean abandoned;

  JtaTransactions(SharedSessionContractImplementor session, SessionCacheState state) {
    platform = session.getFactory().getServiceRegistry().requireService(JtaPlatform.class);
    this.state = state;
  }

  /** Joins the thread's transaction if there is one, and returns whether the session is in one. */
  boolean join() {
    if (abandoned) {
      abandoned = false;
      leave(false);
    }
    if (joinedOn == null && platform.canRegisterSynchronization()) {
      try {
        platform.registerSynchronization(this);
      } catch (RuntimeException alreadyCompleting) {
        return false;
      }
      state.afterBegin();
      joinedOn = Thread.currentThread();
    }
    return joinedOn != null;
  }

  boolean isJoined() {
    return joinedOn != null;
  }

  /** This may come before Hibernate's last flush, whose changes are then leased one by one. */
  @Override
  public void beforeCompletion() {
    state.writes().beforeCommit();
  }

  @Override
  public void afterCompletion(int status) {
    // A transaction that times out is rolled back on another thread, which must not touch a session
    // that may be in use. The session ends it at its next join.
    if (!Thread.currentThread().equals(joinedOn) && !state.writes().isCommitting()) {
      abandoned = true;
    } else {
      leave(status == Status.STATUS_COMMITTED);
    }
  }

  private void leave(boolean committed) {
    joinedOn = null;
    state.afterCompletion(committed);
  }
}
