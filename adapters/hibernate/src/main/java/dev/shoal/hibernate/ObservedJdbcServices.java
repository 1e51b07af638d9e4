package dev.shoal.hibernate;

import dev.shoal.hibernate.changes.ModifyingQueries;
import dev.shoal.hibernate.region.GuardedQueryCache;
import dev.shoal.hibernate.session.SelectKind;
import dev.shoal.hibernate.session.SessionCacheState;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.hibernate.engine.jdbc.internal.JdbcServicesImpl;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.sql.exec.spi.ExecutionContext;
import org.hibernate.sql.exec.spi.JdbcMutationExecutor;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcOperationQuery;
import org.hibernate.sql.exec.spi.JdbcSelectExecutor;
import org.jspecify.annotations.Nullable;

/**
 * Hibernate's JDBC services, with executors that tell the cache of each select, and of each bulk or
 * native statement before it runs.
 */
final class ObservedJdbcServices extends JdbcServicesImpl {
  private static final long serialVersionUID = 1;

  private final transient JdbcSelectExecutor selects =
      Decorators.wrap(
          JdbcSelectExecutor.class, super.getJdbcSelectExecutor(), observer(/* isUpdate= */ false));

  private final transient JdbcMutationExecutor updates =
      Decorators.wrap(
          JdbcMutationExecutor.class,
          super.getJdbcMutationExecutor(),
          observer(/* isUpdate= */ true));

  @Override
  public JdbcSelectExecutor getJdbcSelectExecutor() {
    return selects;
  }

  @Override
  public JdbcMutationExecutor getJdbcMutationExecutor() {
    return updates;
  }

  private static Decorators.Around observer(boolean isUpdate) {
    return (Method method, Object[] arguments, Supplier<@Nullable Object> proceed) -> {
      for (Object argument : arguments) {
        if (argument instanceof ExecutionContext context
            && arguments[0] instanceof JdbcOperation operation) {
          return run(context, operation, isUpdate, proceed);
        }
      }
      return proceed.get();
    };
  }

  private static @Nullable Object run(
      ExecutionContext context,
      JdbcOperation operation,
      boolean isUpdate,
      Supplier<@Nullable Object> proceed) {
    SharedSessionContractImplementor session = context.getSession();
    GuardedCacheImplementor cache = GuardedCacheImplementor.of(session.getFactory());
    if (cache == null) {
      return proceed.get();
    }
    SessionCacheState state = SessionCacheState.of(session);
    Set<String> tables = Objects.requireNonNullElse(tablesOf(operation), Set.of());
    if (!isUpdate && !ModifyingQueries.changesRows(operation.getSqlString())) {
      boolean cacheable =
          Boolean.TRUE.equals(context.getQueryOptions().isResultCachingEnabled())
              && !GuardedQueryCache.mayLeaveOutElements(session, tables);
      return state
          .reads()
          .runSelect(SelectKind.of(operation, context), cacheable ? tables : null, proceed);
    }
    cache.rules().forTables(tables).forEach(rule -> rule.apply(session, null));
    return state.writes().runStatement(/* mayBeBatched= */ false, proceed);
  }

  // Before Hibernate 7.2 only the narrower interface has this method, and every operation has it.
  private static @Nullable Set<String> tablesOf(JdbcOperation operation) {
    return operation instanceof JdbcOperationQuery query
        ? query.getAffectedTableNames()
        : operation.getAffectedTableNames();
  }
}
