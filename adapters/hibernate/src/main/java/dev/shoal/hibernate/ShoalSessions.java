package dev.shoal.hibernate;

import dev.shoal.client.guard.BinaryKey;
import dev.shoal.hibernate.format.KeyEncoder;
import dev.shoal.hibernate.region.EntityAccess;
import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.persister.entity.EntityPersister;

/** Batched reads, which Hibernate's own cache interface cannot express. */
public final class ShoalSessions {
  private static final boolean HAS_FIND_MULTIPLE =
      Stream.of(Session.class.getMethods()).anyMatch(it -> it.getName().equals("findMultiple"));

  private ShoalSessions() {}

  /**
   * As {@link Session#findMultiple}, but with one call to the cache for each 1,000 ids, where
   * Hibernate would make one for each id. With another cache, or none, it is just that method. It
   * also works on Hibernate 6.6, which lacks that method.
   */
  public static <E> List<E> findMultiple(EntityManager entities, Class<E> type, List<?> ids) {
    var session = entities.unwrap(SessionImplementor.class);
    SessionFactoryImplementor factory = session.getFactory();
    EntityPersister entity = factory.getMappingMetamodel().getEntityDescriptor(type);
    EntityAccess access = EntityAccess.of(entity);
    if (access == null || !session.getCacheMode().isGetEnabled()) {
      return load(session, type, ids);
    }
    List<BinaryKey> keys = new ArrayList<>(ids.size());
    for (Object id : ids) {
      keys.add(
          KeyEncoder.ofId(id, entity.getIdentifierType(), factory, session.getTenantIdentifier())
              .bytes());
    }
    return access.withPrefetched(session, keys, () -> load(session, type, ids));
  }

  @SuppressWarnings("removal") // Hibernate 6.6 has no other way.
  private static <E> List<E> load(Session session, Class<E> type, List<?> ids) {
    return HAS_FIND_MULTIPLE
        ? session.findMultiple(type, ids)
        : session
            .byMultipleIds(type)
            .with(session.getCacheMode())
            .enableSessionCheck(true)
            .multiLoad(ids);
  }
}
