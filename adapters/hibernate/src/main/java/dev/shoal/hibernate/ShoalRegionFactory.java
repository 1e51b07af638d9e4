package dev.shoal.hibernate;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.Safeguard;
import dev.shoal.client.Shoal;
import dev.shoal.client.guard.Guard;
import dev.shoal.hibernate.changes.InvalidationRules;
import dev.shoal.hibernate.format.FieldValueCodec;
import dev.shoal.hibernate.format.HibernateVersion;
import dev.shoal.hibernate.layout.CacheSettings;
import dev.shoal.hibernate.layout.TableSelection;
import dev.shoal.hibernate.region.DomainRegion;
import dev.shoal.hibernate.region.QueryRegion;
import dev.shoal.hibernate.session.RefusedRows;
import dev.shoal.hibernate.session.SessionAttachment;
import dev.shoal.hibernate.session.SessionReads;
import dev.shoal.hibernate.session.SessionWrites;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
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
 *   <li>A row is stored only under a fill lease which shows that its key has not been written since
 *       before the snapshot that the row was read from ({@link SessionReads}).
 *   <li>Every statement that changes a table passes through {@link InvalidationRules}, which names
 *       the keys that it can change.
 *   <li>A transaction holds write leases on all of those, across its commit ({@link
 *       SessionWrites}).
 *   <li>Changes that cannot be listed by key invalidate a {@link Guard}. Each kind of entity,
 *       collection or natural id has one, and so has each table for the sake of queries.
 *   <li>Where a writer cannot know which key it changes, the reader checks instead: that a natural
 *       id is still its entity's, and that a collection's elements still refer to its owner.
 * </ol>
 */
public final class ShoalRegionFactory implements RegionFactory {
  /** A node or sidecar, as {@code host:port}. By default as for {@link Shoal#connect}. */
  public static final String ADDRESS = "hibernate.cache.shoal.address";

  /** A {@link Shoal} to use in place of a connection of its own. It is not closed. */
  public static final String CLIENT = "hibernate.cache.shoal.client";

  /** Classes beyond the JDK's that cached state may hold, with commas between them. */
  public static final String ALLOWED_CLASSES = "hibernate.cache.shoal.allowed_classes";

  /** How long an entry is kept, such as {@code 15m}. One hour by default. */
  public static final String LIFETIME = "hibernate.cache.shoal.lifetime";

  /**
   * Tables whose changes are invalidated but which are not read from the cache, or {@code true} for
   * all. It is for the first of two roll-outs, while some replicas do not yet invalidate them.
   */
  public static final String WRITE_ONLY = "hibernate.cache.shoal.write_only";

  /** Tables without a cached entity on which queries may be cached, or {@code true} for all. */
  public static final String QUERY_TABLES = "hibernate.cache.shoal.query_tables";

  /**
   * What a commit does while the cache is away: {@code leases} (the default), {@code database} or
   * {@code expiry}. See {@link Safeguard}.
   */
  public static final String SAFEGUARD = "hibernate.cache.shoal.safeguard";

  /** Whether to create the gate's table if it is missing. False by default. */
  public static final String GATE_CREATE_TABLE = "hibernate.cache.shoal.gate.create_table";

  /** The name of the gate's row. Fleets that cache the same database each need their own. */
  public static final String GATE_NAME = "hibernate.cache.shoal.gate.name";

  /** How long a commit may be held up before it goes ahead behind the gate. 4 s by default. */
  public static final String GATE_MAX_STALL = "hibernate.cache.shoal.gate.max_stall";

  private static final long serialVersionUID = 1;
  private static final Duration DEFAULT_LIFETIME = Duration.ofHours(1);

  private record RunningState(CacheSettings settings, boolean ownsClient) {}

  private final transient RefusedRows refusedRows = new RefusedRows();
  private final transient List<GuardedCacheImplementor> caches = new CopyOnWriteArrayList<>();
  private transient volatile @Nullable RunningState started;

  /**
   * Returns how many rows were not stored because of how they were read, such as on a connection
   * without auto-commit outside a transaction. A warning in the log names each cause and its cure.
   */
  public long refusedRowCount() {
    return refusedRows.count();
  }

  @Override
  public void start(SessionFactoryOptions options, Map<String, Object> settings) {
    HibernateVersion.requireSupported(HibernateVersion.CURRENT);
    SettingsParser parser = new SettingsParser(settings);
    try {
      FieldValueCodec values = new FieldValueCodec(classLoader(), parser.words(ALLOWED_CLASSES));
      Duration lifetime = parser.duration(LIFETIME).orElse(DEFAULT_LIFETIME);
      Shoal given = settings.get(CLIENT) instanceof Shoal client ? client : null;
      SafeguardSettings safeguard = new SafeguardSettings(parser, options.getServiceRegistry());
      if (given != null) {
        safeguard.requireSameAs(given);
      }
      started =
          new RunningState(
              new CacheSettings(
                  given == null ? connect(parser.text(ADDRESS), safeguard.build()) : given,
                  values,
                  name -> RegionNameQualifier.INSTANCE.qualify(name, options),
                  lifetime,
                  TableSelection.of(parser.words(WRITE_ONLY)),
                  TableSelection.of(parser.words(QUERY_TABLES))),
              given == null);
    } catch (IllegalArgumentException badSetting) {
      throw new CacheException(
          "Check the settings hibernate.cache.shoal.*: " + badSetting.getMessage(), badSetting);
    }
  }

  @Override
  public void stop() {
    caches.clear();
    RunningState running = started;
    if (running != null && running.ownsClient()) {
      running.settings().shoal().close();
    }
  }

  @Override
  public CacheTransactionSynchronization createTransactionContext(
      SharedSessionContractImplementor session) {
    return new SessionAttachment(settings().shoal(), session, refusedRows);
  }

  @Override
  public DomainDataRegion buildDomainDataRegion(
      DomainDataRegionConfig config, DomainDataRegionBuildingContext context) {
    if (!(context instanceof GuardedCacheImplementor cache)) {
      throw new CacheException(
          "Shoal's cache needs Hibernate's standard bootstrap, which finds its services. It does not"
              + " work with Hibernate Reactive or with Quarkus' build-time Hibernate");
    }
    return new DomainRegion(
        this, context.getSessionFactory(), settings().shoal(), cache::layout, config);
  }

  @Override
  public QueryResultsRegion buildQueryResultsRegion(
      String name, SessionFactoryImplementor factory) {
    return queryRegion(name, factory);
  }

  @Override
  public TimestampsRegion buildTimestampsRegion(String name, SessionFactoryImplementor factory) {
    return queryRegion(name, factory);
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
    return settings().qualifier().apply(regionName);
  }

  /**
   * Returns a constant, because this cache uses leases and guards and never compares timestamps.
   */
  @Override
  public long nextTimestamp() {
    return 0;
  }

  CacheSettings settings() {
    return requireNonNull(started, "the region factory has not been started").settings();
  }

  void attach(GuardedCacheImplementor cache) {
    caches.add(cache);
  }

  void onSchemaChanged() {
    caches.forEach(cache -> cache.layout().clearEverything());
  }

  private QueryRegion queryRegion(String name, SessionFactoryImplementor factory) {
    return new QueryRegion(
        this, name, () -> requireNonNull(GuardedCacheImplementor.of(factory)).layout());
  }

  private static Shoal connect(String address, Safeguard safeguard) {
    Shoal.Builder client = Shoal.builder().safeguard(safeguard);
    return (address.isEmpty() ? client : client.address(address)).connect();
  }

  private static ClassLoader classLoader() {
    return Objects.requireNonNullElse(
        Thread.currentThread().getContextClassLoader(), ShoalRegionFactory.class.getClassLoader());
  }
}
