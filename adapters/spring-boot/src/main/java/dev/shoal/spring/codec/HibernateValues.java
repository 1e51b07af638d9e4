package dev.shoal.spring.codec;

import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.interceptor.LazyAttributeLoadingInterceptor;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.PersistentAttributeInterceptable;
import org.hibernate.proxy.HibernateProxy;
import org.springframework.util.ClassUtils;

/** Hibernate's proxies and collections in a value. Hibernate need not be on the class path. */
final class HibernateValues {
  private static final boolean PRESENT =
      ClassUtils.isPresent("org.hibernate.Hibernate", HibernateValues.class.getClassLoader());

  private HibernateValues() {}

  /** Returns the entity behind a proxy that has been loaded, and any other value itself. */
  static Object unwrap(Object value) {
    if (PRESENT && value instanceof HibernateProxy && Hibernate.isInitialized(value)) {
      return Hibernate.unproxy(value);
    }
    return value;
  }

  static boolean isCollection(Object value) {
    return PRESENT && value instanceof PersistentCollection<?>;
  }

  static boolean isProxy(Object value) {
    return PRESENT && value instanceof HibernateProxy;
  }

  static boolean isLoaded(Object value) {
    return Hibernate.isInitialized(value);
  }

  /**
   * An enhanced entity keeps null in the fields that it has yet to load, which a copy would show.
   */
  static void requireNoUnloadedFields(Object value) {
    if (PRESENT
        && value instanceof PersistentAttributeInterceptable enhanced
        && (!Hibernate.isInitialized(value)
            || (enhanced.$$_hibernate_getInterceptor()
                    instanceof LazyAttributeLoadingInterceptor lazy
                && lazy.hasAnyUninitializedAttributes()))) {
      throw new IllegalArgumentException(
          "A " + value.getClass().getName() + " has lazy fields that have not been loaded");
    }
  }
}
