package dev.shoal.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.shoal.client.Shoal;
import dev.shoal.node.server.SharedFleet;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.boot.registry.BootstrapServiceRegistry;
import org.hibernate.boot.registry.BootstrapServiceRegistryBuilder;
import org.hibernate.boot.registry.classloading.internal.ClassLoaderServiceImpl;
import org.hibernate.cfg.Configuration;

/** Replicas of one application, which share one database and one prefix in the fleet. */
final class Replicas implements AutoCloseable {
  private final Deque<AutoCloseable> started = new ArrayDeque<>();
  private final Set<String> absent = new HashSet<>();
  private final String url;
  private final List<String> nodes;
  private final HikariDataSource pool;

  static {
    Logger.getLogger("").setLevel(Level.WARNING);
  }

  Replicas(TestDatabase database) throws Exception {
    this(database.newSchemaUrl(), SharedFleet.addresses());
  }

  Replicas(String url, List<String> nodes) {
    this.url = url;
    this.nodes = nodes;
    pool = newPool(defaults -> {});
  }

  String url() {
    return url;
  }

  DataSource pool() {
    return pool;
  }

  HikariDataSource newPool(Consumer<HikariDataSource> settings) {
    HikariDataSource made = own(new HikariDataSource());
    made.setJdbcUrl(url);
    made.setDriverClassName(
        url.contains("mariadb") ? "org.mariadb.jdbc.Driver" : "org.postgresql.Driver");
    made.setMinimumIdle(0);
    settings.accept(made);
    return made;
  }

  /** The prefix that keeps this application's keys apart from those of other tests. */
  String prefix() {
    return "test" + Integer.toHexString(url.hashCode());
  }

  /** Starts the replica on the first node that creates the schema. */
  SessionFactory first(Class<?>... entities) {
    return on(0, Map.of("hibernate.hbm2ddl.auto", "create-only"), entities);
  }

  SessionFactory on(int node, Map<String, ?> settings, Class<?>... entities) {
    return at(nodes.get(node), settings, entities);
  }

  /** Starts a replica whose node does not answer. */
  SessionFactory cutOff(Map<String, ?> settings, Class<?>... entities) throws IOException {
    String address = "127.0.0.1:" + SharedFleet.unusedPort();
    absent.add(address);
    return at(address, settings, entities);
  }

  Shoal client(String address) {
    // A write keeps trying for its whole timeout to reach a node that is not there.
    Duration writeTimeout =
        absent.contains(address) ? Duration.ofMillis(300) : Duration.ofSeconds(10);
    return own(
        Shoal.builder()
            .address(address)
            .readTimeout(Duration.ofMinutes(1))
            .writeTimeout(writeTimeout)
            .connect());
  }

  /** Runs SQL that bypasses the cache. */
  void execute(String sql) {
    try (Connection connection = pool.getConnection()) {
      TestDatabase.execute(connection, sql);
    } catch (SQLException failure) {
      throw new IllegalStateException(failure);
    }
  }

  static long statementsOf(SessionFactory replica, Runnable work) {
    long before = replica.getStatistics().getPrepareStatementCount();
    work.run();
    return replica.getStatistics().getPrepareStatementCount() - before;
  }

  /** Does the work in a transaction, and fails if that asks the database. */
  static <T> T cached(SessionFactory replica, Function<Session, T> work) {
    AtomicReference<T> result = new AtomicReference<>();
    assertThat(statementsOf(replica, () -> result.set(replica.fromTransaction(work))))
        .as("statements")
        .isZero();
    return result.get();
  }

  <T extends AutoCloseable> T own(T resource) {
    started.push(resource);
    return resource;
  }

  @Override
  public void close() throws Exception {
    while (!started.isEmpty()) {
      started.pop().close();
    }
  }

  private SessionFactory at(String address, Map<String, ?> settings, Class<?>... entities) {
    Configuration configuration = new Configuration(servicesOfThisLoader());
    Stream.of(entities).forEach(configuration::addAnnotatedClass);
    Properties all = configuration.getProperties();
    all.put("hibernate.cache.region.factory_class", "shoal");
    all.put("hibernate.cache.use_query_cache", "true");
    all.put("hibernate.cache.region_prefix", prefix());
    all.put("hibernate.generate_statistics", "true");
    all.put("hibernate.connection.datasource", pool);
    if (settings.containsKey(ShoalRegionFactory.SAFEGUARD)) {
      all.put(ShoalRegionFactory.ADDRESS, address);
    } else {
      all.put(ShoalRegionFactory.CLIENT, client(address));
    }
    all.putAll(settings);
    return own(configuration.buildSessionFactory());
  }

  /** Hibernate also searches the system class path, which has the current adapter's services. */
  @SuppressWarnings("serial")
  private static BootstrapServiceRegistry servicesOfThisLoader() {
    ClassLoader loader = Replicas.class.getClassLoader();
    return new BootstrapServiceRegistryBuilder()
        .applyClassLoaderService(
            new ClassLoaderServiceImpl(loader) {
              @Override
              public <S> Collection<S> loadJavaServices(Class<S> type) {
                return ServiceLoader.load(type, loader).stream().map(Supplier::get).toList();
              }
            })
        .build();
  }
}
