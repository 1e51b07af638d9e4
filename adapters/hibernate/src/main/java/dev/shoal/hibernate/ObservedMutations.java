package dev.shoal.hibernate;

import dev.shoal.hibernate.changes.ChangeRule;
import dev.shoal.hibernate.session.SessionCacheState;
import java.util.List;
import org.hibernate.engine.jdbc.mutation.MutationExecutor;
import org.hibernate.engine.jdbc.mutation.spi.BatchKeyAccess;
import org.hibernate.engine.jdbc.mutation.spi.MutationExecutorService;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.sql.model.MutationOperationGroup;

/**
 * Hibernate's service for writing the rows of entities and collections, wrapped so that the cache
 * hears of each such statement before it runs, from any kind of session.
 */
record ObservedMutations(MutationExecutorService standard) implements MutationExecutorService {
  @Override
  public MutationExecutor createExecutor(
      BatchKeyAccess batchKey,
      MutationOperationGroup operations,
      SharedSessionContractImplementor session) {
    MutationExecutor executor = standard.createExecutor(batchKey, operations, session);
    GuardedCacheImplementor cache = GuardedCacheImplementor.of(session.getFactory());
    List<ChangeRule> rules =
        cache == null
            ? List.of()
            : cache.rules().forRowsOf(operations.getMutationTarget(), operations.getMutationType());
    if (rules.isEmpty()) {
      return executor;
    }
    return Decorators.wrap(
        MutationExecutor.class,
        executor,
        (method, arguments, proceed) -> {
          if (!method.getName().equals("execute")) {
            return proceed.get();
          }
          rules.forEach(rule -> rule.apply(session, arguments[0]));
          return SessionCacheState.of(session)
              .writes()
              .runStatement(/* mayBeBatched= */ true, proceed);
        });
  }
}
