package dev.shoal.spring.cache;

import java.util.Arrays;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ClassUtils;

/** What the thread's open entity managers hold. Hibernate need not be on the class path. */
final class PersistenceContexts {
  private static final boolean HAS_HIBERNATE =
      Stream.of("org.springframework.orm.jpa.EntityManagerHolder", "org.hibernate.Session")
          .allMatch(name -> ClassUtils.isPresent(name, PersistenceContexts.class.getClassLoader()));

  private PersistenceContexts() {}

  static boolean holdEntities() {
    return HAS_HIBERNATE && WithHibernate.holdEntities();
  }

  static boolean haveUnflushedChanges() {
    return HAS_HIBERNATE && WithHibernate.haveUnflushedChanges();
  }

  /** Whether the thread has nothing bound but entity managers, such as a connection. */
  static boolean areAllThatIsBound() {
    return boundResources()
        .allMatch(resource -> HAS_HIBERNATE && resource instanceof EntityManagerHolder);
  }

  private static Stream<Object> boundResources() {
    return TransactionSynchronizationManager.getResourceMap().values().stream();
  }

  private static final class WithHibernate {
    static boolean holdEntities() {
      return any(session -> session.getStatistics().getEntityCount() > 0, /* ifUnknown= */ true);
    }

    static boolean haveUnflushedChanges() {
      return any(WithHibernate::hasChanges, /* ifUnknown= */ false);
    }

    private static boolean any(Predicate<SessionImplementor> test, boolean ifUnknown) {
      return boundResources()
          .anyMatch(resource -> {
            try {
              return resource instanceof EntityManagerHolder holder
                  && test.test(holder.getEntityManager().unwrap(SessionImplementor.class));
            } catch (RuntimeException anotherProvider) {
              return ifUnknown;
            }
          });
    }

    /** Hibernate 6.6's own {@code isDirty} cascades, and runs the application's callbacks. */
    private static boolean hasChanges(SessionImplementor session) {
      PersistenceContext context = session.getPersistenceContextInternal();
      boolean[] changed = {false};
      context.forEachCollectionEntry(
          (collection, entry) -> changed[0] |= collection.isDirty(), /* concurrent= */ false);
      return changed[0]
          || Arrays.stream(context.reentrantSafeEntityEntries())
              .anyMatch(each -> isChanged(each, session));
    }

    private static boolean isChanged(
        Map.Entry<Object, EntityEntry> managed, SessionImplementor session) {
      Object entity = managed.getKey();
      EntityPersister mapping = managed.getValue().getPersister();
      Object[] loaded = managed.getValue().getLoadedState();
      return loaded != null
          && mapping.findDirty(mapping.getValues(entity), loaded, entity, session) != null;
    }
  }
}
