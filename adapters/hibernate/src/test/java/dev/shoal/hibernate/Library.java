package dev.shoal.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.shoal.client.Shoal;
import dev.shoal.node.server.LoopbackFleet;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;

/** Replicas of one application on one PostgreSQL, on two real nodes. */
final class Library implements AutoCloseable {
  private static final Duration STARTUP_TIMEOUT = Duration.ofMinutes(1);

  final SessionFactory here;
  final SessionFactory there;

  private final Deque<AutoCloseable> started = new ArrayDeque<>();
  private final HikariDataSource pool = new HikariDataSource();
  private final AtomicLong ids = new AtomicLong();

  Library(Path directory) throws IOException {
    EmbeddedPostgres postgres =
        own(EmbeddedPostgres.builder().setPGStartupWait(STARTUP_TIMEOUT).start());
    pool.setJdbcUrl(postgres.getJdbcUrl("postgres", "postgres"));
    own(pool);
    LoopbackFleet fleet = own(new LoopbackFleet(2, directory));
    here = replica(fleet.node(0).grpcPort());
    there = replica(fleet.node(1).grpcPort());
    here.getSchemaManager().create(true);
  }

  SessionFactory replica(int port) {
    Shoal client =
        own(Shoal.builder().address("127.0.0.1:" + port).readTimeout(STARTUP_TIMEOUT).connect());
    Configuration configuration =
        new Configuration()
            .addAnnotatedClasses(Book.class, Shelf.class)
            .setProperty("hibernate.cache.region.factory_class", "shoal")
            .setProperty("hibernate.cache.use_query_cache", true)
            .setProperty("hibernate.generate_statistics", true);
    configuration.getProperties().put("jakarta.persistence.nonJtaDataSource", pool);
    configuration.getProperties().put(ShoalRegionFactory.CLIENT, client);
    return own(configuration.buildSessionFactory());
  }

  /** Adds a book on a shelf of its own, which has the same id. */
  long newBook() {
    Book book = new Book();
    book.id = ids.incrementAndGet();
    book.shelf = new Shelf();
    book.shelf.id = book.id;
    book.shelf.label = "shelf " + book.id;
    book.shelf.tags.add("new");
    here.inTransaction(session -> {
      session.persist(book.shelf);
      session.persist(book);
    });
    return book.id;
  }

  /** Does the work in the other replica, and fails if that asks the database. */
  <T> T cached(Function<Session, T> work) {
    long before = there.getStatistics().getPrepareStatementCount();
    T result = there.fromSession(work);
    assertThat(there.getStatistics().getPrepareStatementCount() - before).as("statements").isZero();
    return result;
  }

  @Override
  public void close() throws Exception {
    while (!started.isEmpty()) {
      started.pop().close();
    }
  }

  private <T extends AutoCloseable> T own(T resource) {
    started.push(resource);
    return resource;
  }
}
