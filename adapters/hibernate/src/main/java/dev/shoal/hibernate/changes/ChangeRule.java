package dev.shoal.hibernate.changes;

import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/** Records the cache changes of one kind of statement for one kind of entity or collection. */
@FunctionalInterface
public interface ChangeRule {
  /**
   * Records the changes of a statement that is about to run.
   *
   * @param subject the entity or the element that the statement writes, if Hibernate says
   */
  void apply(SharedSessionContractImplementor session, @Nullable Object subject);
}
