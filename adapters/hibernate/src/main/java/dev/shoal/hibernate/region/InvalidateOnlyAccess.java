package dev.shoal.hibernate.region;

import org.hibernate.cache.spi.access.CollectionDataAccess;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.cache.spi.access.SoftLock;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Ignores the calls by which Hibernate offers changed state to the cache, or takes and releases
 * soft locks. They are not needed, because a change only invalidates, under a write lease.
 */
interface InvalidateOnlyAccess extends EntityDataAccess, CollectionDataAccess, NaturalIdDataAccess {
  @Override
  default boolean insert(
      SharedSessionContractImplementor session, Object key, Object entry, Object version) {
    return false;
  }

  @Override
  default boolean afterInsert(
      SharedSessionContractImplementor session, Object key, Object entry, Object version) {
    return false;
  }

  @Override
  default boolean insert(SharedSessionContractImplementor session, Object key, Object id) {
    return false;
  }

  @Override
  default boolean afterInsert(SharedSessionContractImplementor session, Object key, Object id) {
    return false;
  }

  @Override
  default boolean update(
      SharedSessionContractImplementor session,
      Object key,
      Object entry,
      Object version,
      Object previous) {
    return false;
  }

  @Override
  default boolean update(SharedSessionContractImplementor session, Object key, Object id) {
    return false;
  }

  @Override
  default boolean afterUpdate(
      SharedSessionContractImplementor session,
      Object key,
      Object entry,
      Object version,
      Object previous,
      SoftLock lock) {
    return false;
  }

  @Override
  default boolean afterUpdate(
      SharedSessionContractImplementor session, Object key, Object id, SoftLock lock) {
    return false;
  }

  @Override
  default void unlockItem(SharedSessionContractImplementor session, Object key, SoftLock lock) {}

  @Override
  default @Nullable SoftLock lockRegion() {
    return null;
  }

  @Override
  default void unlockRegion(@Nullable SoftLock lock) {}
}
