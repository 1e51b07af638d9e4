package dev.shoal.hibernate.changes;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.guard.BinaryKey;
import dev.shoal.hibernate.format.KeyEncoder;
import dev.shoal.hibernate.layout.CacheLayout;
import dev.shoal.hibernate.layout.CacheNamespace;
import dev.shoal.hibernate.layout.CollectionShape;
import dev.shoal.hibernate.session.SessionCacheState;
import dev.shoal.hibernate.session.SessionWrites;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.hibernate.sql.model.MutationType;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/** The namespaces in which an insert, update or delete of one entity changes only known keys. */
record EntityRules(
    CacheLayout layout, BootMapping bootMapping, EntityPersister entity, MutationType type) {
  static final ChangeRule NO_CHANGE = (session, subject) -> {};

  Map<CacheNamespace, ChangeRule> byNamespace() {
    Map<CacheNamespace, ChangeRule> rules = new HashMap<>();
    CacheNamespace rows = layout.entity(entity);
    CacheNamespace naturalIds = layout.naturalIds(entity);
    // That a row is absent is never cached, so an insert changes neither of these.
    ChangeRule ownRow = type == MutationType.INSERT ? NO_CHANGE : this::changeOwnRow;
    if (rows != null) {
      rules.put(rows, ownRow);
    }
    if (naturalIds != null) {
      rules.put(naturalIds, rows == null ? ownRow : NO_CHANGE);
    }
    for (CollectionShape shape : layout.cachedCollections()) {
      ChangeRule rule = ruleFor(shape);
      if (rule != null) {
        rules.put(requireNonNull(layout.collection(shape.persister())), rule);
      }
    }
    return rules;
  }

  private void changeOwnRow(SharedSessionContractImplementor session, @Nullable Object instance) {
    SessionCacheState state = SessionCacheState.of(session);
    CacheNamespace rows = layout.entity(entity);
    CacheNamespace naturalIds = layout.naturalIds(entity);
    // Hibernate passes no instance when it only raises a version or deletes an unloaded entity, and
    // may have reset a deleted instance's id. It then has just locked the key, in most versions.
    Set<BinaryKey> keys = new HashSet<>();
    Optional.ofNullable(rows).map(state.locks()::takeEntity).ifPresent(keys::add);
    Object id = instance == null ? null : idOf(entity, instance, session);
    if (id != null) {
      keys.add(keyOf(id, entity.getIdentifierType(), session));
    }
    boolean idMayBeReset =
        type == MutationType.DELETE
            && session.getFactory().getSessionFactoryOptions().isIdentifierRollbackEnabled();
    if (rows != null && keys.isEmpty()) {
      state.writes().changeAll(rows);
    } else if (rows != null) {
      keys.forEach(key -> state.writes().change(rows, key));
    }
    if (naturalIds != null && (keys.isEmpty() || (rows == null && idMayBeReset))) {
      state.writes().changeAll(naturalIds);
    } else if (naturalIds != null) {
      keys.forEach(key -> state.writes().change(naturalIds, KeyEncoder.ofNaturalIdOwner(key)));
    }
  }

  /** Returns null if the statement leaves the collection alone, or can change any of its kind. */
  private @Nullable ChangeRule ruleFor(CollectionShape shape) {
    if (!shape.isStoredInRowsOf(entity)) {
      return null;
    }
    CacheNamespace namespace = requireNonNull(layout.collection(shape.persister()));
    if (shape.ownerProperty() != CollectionShape.NONE) {
      return mayWriteAnotherOwnersElement(shape)
          ? null
          : (session, element) -> changeOwnersCollection(shape, namespace, session, element);
    }
    // Here Hibernate writes the owner's column on behalf of the collection, which it locks first.
    // The collection that a deleted element was in is not known.
    boolean onlyThroughCollection =
        !shape.persister().isInverse()
            && !shape.isMappedByElementsToo()
            && (type == MutationType.INSERT
                || (type == MutationType.UPDATE && !shape.dependsOnElements()));
    return onlyThroughCollection
        ? (session, element) -> CollectionRules.changeLocked(namespace, session)
        : null;
  }

  /**
   * An update that leaves the owner's column alone does not show which owner the row has, as the
   * session's view of it may be out of date.
   */
  private boolean mayWriteAnotherOwnersElement(CollectionShape shape) {
    return type == MutationType.UPDATE
        && shape.dependsOnElements()
        && (bootMapping.mayUpdateSomeColumns(entity)
            || !requireNonNull(shape.element()).getPropertyUpdateability()[shape.ownerProperty()]);
  }

  /**
   * Invalidates the collection that the element is now in. The one that it was in needs nothing,
   * because a cached collection counts only while its elements still refer to its owner.
   */
  @SuppressWarnings("removal") // Hibernate's own keys are made from this type too.
  private void changeOwnersCollection(
      CollectionShape shape,
      CacheNamespace namespace,
      SharedSessionContractImplementor session,
      @Nullable Object element) {
    CollectionRules.changeLocked(namespace, session);
    EntityPersister elements = requireNonNull(shape.element());
    Object owner =
        element != null && elements.isInstance(element)
            ? entity.getValue(element, shape.ownerProperty())
            : null;
    if (owner == null) {
      return;
    }
    SessionWrites writes = SessionCacheState.of(session).writes();
    Object id = idOf(shape.persister().getOwnerEntityPersister(), owner, session);
    if (id == null) {
      writes.changeAll(namespace);
    } else {
      writes.change(namespace, keyOf(id, shape.persister().getKeyType(), session));
    }
  }

  private static @Nullable Object idOf(
      EntityPersister entity, Object instance, SharedSessionContractImplementor session) {
    LazyInitializer proxy = HibernateProxy.extractLazyInitializer(instance);
    if (proxy != null) {
      return proxy.getInternalIdentifier();
    }
    return entity.isInstance(instance) ? entity.getIdentifier(instance, session) : null;
  }

  private static BinaryKey keyOf(Object id, Type idType, SharedSessionContractImplementor session) {
    return KeyEncoder.ofId(id, idType, session.getFactory(), session.getTenantIdentifier()).bytes();
  }
}
