package dev.shoal.hibernate;

import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.persister.entity.EntityPersister;

/** Batched reads, which Hibernate's own cache interface cannot express. */
public final class ShoalSessions {
  /** One less than the keys allowed in a call, which also carries the namespace's guard. */
  private static final int MAX_IDS = 9_999;

  private ShoalSessions() {}

  /**
   * As {@link Session#findMultiple}, but with one call to the cache, where Hibernate would make one
   * for each id. With another cache, or none, it is just that method.
   */
  public static <E> List<E> findMultiple(EntityManager entities, Class<E> type, List<?> ids) {
    var session = entities.unwrap(SessionImplementor.class);
    SessionFactoryImplementor factory = session.getFactory();
    EntityPersister entity = factory.getMappingMetamodel().getEntityDescriptor(type);
    if (!(entity.getCacheAccessStrategy() instanceof RegionDataAccess access)
        || !entity.canReadFromCache()
        || !session.getCacheMode().isGetEnabled()
        || ids.size() > MAX_IDS) {
      return session.findMultiple(type, ids);
    }
    List<NamespacedKey> keys = new ArrayList<>(ids.size());
    for (Object id : ids) {
      keys.add(access.generateCacheKey(id, entity, factory, session.getTenantIdentifier()));
    }
    return access.withPrefetched(session, keys, () -> session.findMultiple(type, ids));
  }
}
