package dev.shoal.hibernate;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.Shoal;
import dev.shoal.hibernate.format.CacheEntryCodec;
import dev.shoal.hibernate.format.FieldValueCodec;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.hibernate.boot.spi.SessionFactoryOptions;
import org.hibernate.cache.CacheException;
import org.hibernate.cache.cfg.spi.DomainDataRegionBuildingContext;
import org.hibernate.cache.cfg.spi.DomainDataRegionConfig;
import org.hibernate.cache.spi.CacheTransactionSynchronization;
import org.hibernate.cache.spi.DomainDataRegion;
import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.cache.spi.RegionFactory;
import org.hibernate.cache.spi.TimestampsRegion;
import org.hibernate.cache.spi.access.AccessType;
import org.hibernate.cache.spi.support.RegionNameQualifier;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * The second-level cache that {@code hibernate.cache.region.factory_class=shoal} chooses.
 *
 * <p>Why no hit is older than the database's last commit:
 *
 * <ol>
 *   <li>A miss takes a fill lease, and a row is stored only under a lease that is older than the
 *       statement that read it, and than that statement's snapshot ({@link SessionReads}).
 *   <li>A transaction holds write leases on all that it changed, across its commit ({@link
 *       SessionWrites}).
 *   <li>Changes that cannot be listed by key go through a <i>guard</i>: a key that holds a random
 *       number. Each kind of entity or collection has one, and so has each table for the sake of
 *       queries. An entry is stamped with its guards' numbers from before its load, and counts only
 *       while they are the same. A write lease on a guard deletes it, so its number never returns.
 * </ol>
 */
public final class ShoalRegionFactory implements RegionFactory {
  /** A node or sidecar, as {@code host:port}. By default as for {@link Shoal#connect}. */
  public static final String ADDRESS = "hibernate.cache.shoal.address";

  /** A {@link Shoal} to use in place of a connection of its own. It is not closed. */
  public static final String CLIENT = "hibernate.cache.shoal.client";

  /** Classes beyond the JDK's that cached state may hold, with commas between them. */
  public static final String ALLOWED_CLASSES = "hibernate.cache.shoal.allowed_classes";

  private static final long serialVersionUID = 1;

  private record RunningState(
      Shoal shoal, boolean owned, FieldValueCodec values, SessionFactoryOptions options) {}

  private transient volatile @Nullable RunningState started;

  @Override
  public void start(SessionFactoryOptions options, Map<String, Object> settings) {
    try {
      FieldValueCodec values = new FieldValueCodec(classLoader(), allowedClasses(settings));
      started =
          settings.get(CLIENT) instanceof Shoal given
              ? new RunningState(given, false, values, options)
              : new RunningState(connect(settings.get(ADDRESS)), true, values, options);
    } catch (IllegalArgumentException badSetting) {
      throw new CacheException(
          "Check the settings hibernate.cache.shoal.*: " + badSetting.getMessage(), badSetting);
    }
  }

  @Override
  public void stop() {
    RunningState running = started;
    if (running != null && running.owned()) {
      running.shoal().close();
    }
  }

  @Override
  public CacheTransactionSynchronization createTransactionContext(
      SharedSessionContractImplementor session) {
    return new SessionCacheState.SessionAttachment(started().shoal(), session);
  }

  @Override
  public DomainDataRegion buildDomainDataRegion(
      DomainDataRegionConfig config, DomainDataRegionBuildingContext context) {
    return new DomainRegion(
        this, config, new CacheEntryCodec(context.getSessionFactory(), values()));
  }

  @Override
  public QueryResultsRegion buildQueryResultsRegion(
      String name, SessionFactoryImplementor factory) {
    return new QueryRegion(this, name);
  }

  @Override
  public TimestampsRegion buildTimestampsRegion(String name, SessionFactoryImplementor factory) {
    return new QueryRegion(this, name);
  }

  @Override
  public boolean isMinimalPutsEnabledByDefault() {
    return false;
  }

  @Override
  public AccessType getDefaultAccessType() {
    return AccessType.READ_WRITE;
  }

  @Override
  public String qualify(String regionName) {
    return RegionNameQualifier.INSTANCE.qualify(regionName, started().options());
  }

  /**
   * Returns a constant, because this cache uses leases and guards and never compares timestamps.
   */
  @Override
  public long nextTimestamp() {
    return 0;
  }

  /** The namespace in the fleet for an entity, a collection or a query region of this name. */
  CacheNamespace namespace(String name) {
    return new CacheNamespace(started().shoal(), qualify(name).replace(':', '.'));
  }

  FieldValueCodec values() {
    return started().values();
  }

  private RunningState started() {
    return requireNonNull(started, "the region factory has not been started");
  }

  private static Shoal connect(@Nullable Object address) {
    return address == null
        ? Shoal.connect()
        : Shoal.builder().address(address.toString().strip()).connect();
  }

  private static List<String> allowedClasses(Map<String, Object> settings) {
    return Stream.of(settings.getOrDefault(ALLOWED_CLASSES, "").toString().split("[,\\s]+"))
        .filter(name -> !name.isEmpty())
        .toList();
  }

  private static ClassLoader classLoader() {
    return Objects.requireNonNullElse(
        Thread.currentThread().getContextClassLoader(), ShoalRegionFactory.class.getClassLoader());
  }
}
