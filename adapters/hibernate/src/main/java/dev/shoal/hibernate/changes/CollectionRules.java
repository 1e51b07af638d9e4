package dev.shoal.hibernate.changes;

import static java.util.Objects.requireNonNull;

import dev.shoal.hibernate.layout.CacheLayout;
import dev.shoal.hibernate.layout.CacheNamespace;
import dev.shoal.hibernate.layout.CollectionShape;
import dev.shoal.hibernate.session.SessionCacheState;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.model.MutationType;
import org.jspecify.annotations.Nullable;

/** The namespaces in which a statement for one collection changes only known keys, or none. */
record CollectionRules(CacheLayout layout, CollectionShape shape, MutationType type) {
  Map<CacheNamespace, ChangeRule> byNamespace() {
    Map<CacheNamespace, ChangeRule> rules = new HashMap<>();
    EntityPersister element = shape.element();
    if (element != null && shape.persister().isOneToMany()) {
      // The statement writes only the collection's own columns in the rows of the elements.
      if (!shape.isMappedByElementsToo()) {
        Stream.of(layout.entity(element), layout.naturalIds(element))
            .filter(Objects::nonNull)
            .forEach(namespace -> rules.put(namespace, EntityRules.NO_CHANGE));
      }
      for (CollectionShape other : layout.cachedCollections()) {
        if (other.isStoredInRowsOf(element)
            && Collections.disjoint(other.columns(), shape.columns())) {
          rules.put(requireNonNull(layout.collection(other.persister())), EntityRules.NO_CHANGE);
        }
      }
    }
    CacheNamespace own = layout.collection(shape.persister());
    if (own != null) {
      rules.put(own, (session, subject) -> changeOwnRows(own, session, subject));
    }
    return rules;
  }

  /** Records as changed the collections of this kind that Hibernate has locked. */
  static void changeLocked(CacheNamespace namespace, SharedSessionContractImplementor session) {
    SessionCacheState state = SessionCacheState.of(session);
    state.locks().takeCollections(namespace).forEach(key -> state.writes().change(namespace, key));
  }

  /**
   * A flush locks all of its collections before its first statement. That names the keys only for a
   * transaction as a whole, and a stateless session does not reliably lock them.
   */
  private void changeOwnRows(
      CacheNamespace own, SharedSessionContractImplementor session, @Nullable Object subject) {
    SessionCacheState state = SessionCacheState.of(session);
    changeLocked(own, session);
    if (!session.isEventSource()
        || !state.isInTransaction()
        || !state.locks().hasLockedAny(own)
        || mayTakeFromAnotherOwner(session, subject)) {
      state.writes().changeAll(own);
    }
  }

  /** Adding an element that is not new to a one-to-many takes it from whichever owner it had. */
  private boolean mayTakeFromAnotherOwner(
      SharedSessionContractImplementor session, @Nullable Object subject) {
    if (!shape.persister().isOneToMany() || type != MutationType.INSERT) {
      return false;
    }
    Object element = subject instanceof Map.Entry<?, ?> entry ? entry.getValue() : subject;
    Object id = element == null ? null : session.getContextEntityIdentifier(element);
    return id == null
        || !session
            .getPersistenceContextInternal()
            .wasInsertedDuringTransaction(requireNonNull(shape.element()), id);
  }
}
