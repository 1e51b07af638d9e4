package dev.shoal.hibernate;

import static dev.shoal.hibernate.TestDatabase.execute;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.persistence.LockModeType;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hibernate.ScrollMode;
import org.hibernate.ScrollableResults;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class SecondLevelCacheTest {
  private static final AtomicLong IDS = new AtomicLong();

  private static Replicas replicas;
  private static SessionFactory here;
  private static SessionFactory there;

  private final long id = newBook();

  @BeforeAll
  static void start() throws Exception {
    replicas = new Replicas(TestDatabase.POSTGRESQL);
    here = replicas.first(Book.class, Shelf.class);
    there = replicas.on(1, Map.of(), Book.class, Shelf.class);
  }

  @AfterAll
  static void stop() throws Exception {
    replicas.close();
  }

  @Test
  void whatOneReplicaLoadsAnotherReadsWithoutTheDatabase() {
    Book loaded = here.fromTransaction(this::book);

    assertThat(cached(this::book))
        .usingRecursiveComparison()
        .ignoringFields("shelf.tags")
        .isEqualTo(loaded);
  }

  @Test
  void aCommitIsSeenAtOnceAndThenCachedAgain() {
    copies();

    here.inTransaction(session -> book(session).copies = 5);

    assertThat(copies()).isEqualTo(5);
    assertThat(cached(this::book).copies).isEqualTo(5);
  }

  @Test
  void aRemovedEntityIsGone() {
    copies();

    here.inTransaction(session -> session.remove(book(session)));

    assertThat(there.fromSession(this::book)).isNull();
  }

  @Test
  void aTransactionSeesItsOwnChangesAndARollbackLeavesNoTrace() {
    copies();
    here.inTransaction(session -> {
      book(session).copies = 9;
      session.flush();
      session.clear();
      assertThat(book(session).copies).isEqualTo(9);
      assertThat(cached(this::book).copies).isZero();
      session.getTransaction().setRollbackOnly();
    });

    assertThat(cached(this::book).copies).isZero();
  }

  @Test
  void aRowThatPlainSqlChangedIsNotCachedIfThatIsRolledBack() {
    here.inTransaction(session -> {
      session.doWork(connection -> execute(connection, "update Book set copies = 9"));
      session.getTransaction().setRollbackOnly();
      assertThat(book(session).copies).isEqualTo(9);
    });

    assertThat(copies()).isZero();
  }

  @Test
  @Tag("C1")
  void aRowLoadedBeforeACommitIsNotStoredAfterIt() {
    there.inTransaction(reader -> {
      book(reader);
      here.inTransaction(writer -> book(writer).copies = 5);
    });

    assertThat(copies()).isEqualTo(5);
  }

  @Test
  @Tag("C3")
  void aRowFromASnapshotOlderThanItsLeaseIsNotStored() {
    there.inTransaction(reader -> {
      reader.doWork(connection -> {
        execute(connection, "set transaction isolation level repeatable read");
        execute(connection, "select count(*) from Book");
      });
      here.inTransaction(writer -> book(writer).copies = 5);
      assertThat(book(reader).copies).isZero();
    });

    assertThat(copies()).isEqualTo(5);
  }

  @Test
  @Tag("C3")
  void aRowFromAStatementOlderThanItsLeaseIsNotStored() {
    there.inTransaction(reader -> {
      try (ScrollableResults<Book> rows =
          reader
              .createQuery("from Book where id >= ?1 - 1 order by id", Book.class)
              .setParameter(1, newBook())
              .scroll(ScrollMode.FORWARD_ONLY)) {
        assertThat(rows.next()).isTrue();
        here.inTransaction(writer -> writer.remove(writer.find(Book.class, id + 1)));
        assertThat(reader.find(Book.class, id + 1)).isNull();
        assertThat(rows.next()).isTrue();
      }
    });

    assertThat(there.<Book>fromSession(session -> session.find(Book.class, id + 1))).isNull();
  }

  @Test
  void noReaderSeesLessThanWasCommittedAmongWritersRollbacksAndBulkUpdates() throws Exception {
    AtomicLong committed = new AtomicLong();
    AtomicInteger hits = new AtomicInteger();
    Function<SessionFactory, Callable<Boolean>> worker =
        replica ->
            () -> {
              for (int i = 0; i < 24; i++) {
                long written = addCopy(replica, i % 4 == 1, i % 3 == 2);
                long floor = committed.accumulateAndGet(written, Math::max);
                for (SessionFactory reader : List.of(here, there, here, there)) {
                  assertThat(reader.fromTransaction(this::book).copies).isBetween(floor, 999L);
                  assertThat(reader.fromSession(this::queriedCopies)).isBetween(floor, 999L);
                  hits.addAndGet(reader.getCache().containsEntity(Book.class, id) ? 1 : 0);
                }
              }
              return true;
            };

    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      for (var done : threads.invokeAll(Stream.of(here, there, here).map(worker).toList())) {
        done.get();
      }
    } finally {
      threads.shutdown();
    }

    assertThat(copies()).isEqualTo(3 * 16);
    assertThat(hits).hasPositiveValue();
  }

  @Test
  void aBulkUpdateVoidsEntriesAndLoadsUnderWay() {
    long other = newBook();
    copies();

    there.inTransaction(reader -> {
      reader.find(Book.class, other);
      here.inTransaction(writer -> {
        writer
            .createNativeQuery("update Book set copies = 7 where id >= " + id, Object.class)
            .addSynchronizedEntityClass(Book.class)
            .executeUpdate();
        assertThat(book(writer).copies).isEqualTo(7);
        assertThat(cached(this::book).copies).isZero();
      });
    });

    assertThat(copies()).isEqualTo(7);
    assertThat(cached(this::book).copies).isEqualTo(7);
    assertThat(there.fromSession(session -> session.find(Book.class, other)).copies).isEqualTo(7);
  }

  @Test
  void aStatelessSessionInvalidates() {
    copies();

    here.inStatelessTransaction(session -> {
      Book book = session.get(Book.class, id);
      book.copies = 3;
      session.update(book);
    });

    assertThat(copies()).isEqualTo(3);
  }

  @Test
  void aCollectionIsCachedUntilItChanges() {
    Function<Session, Set<String>> tags = session -> Set.copyOf(book(session).shelf.tags);
    here.fromSession(tags);
    assertThat(cached(tags)).containsExactly("new");

    here.inTransaction(session -> book(session).shelf.tags.add("rare"));

    assertThat(there.fromSession(tags)).containsExactlyInAnyOrder("new", "rare");
  }

  @Test
  void aQueryIsCachedUntilItsTableChanges() {
    Function<Session, List<String>> titles =
        session ->
            session
                .createQuery("from Book b join fetch b.shelf where b.id >= ?1", Book.class)
                .setParameter(1, id)
                .setCacheable(true)
                .getResultList()
                .stream()
                .map(book -> book.title + " " + book.cover)
                .toList();
    there.fromSession(titles);
    assertThat(cached(titles)).containsExactly("Über Bücher SOFT");

    newBook();

    assertThat(here.fromSession(titles)).hasSize(2);
    assertThat(cached(titles)).hasSize(2);
  }

  @Test
  void aNaturalIdIsCachedUntilItChanges() {
    Function<Session, Shelf> byLabel =
        session -> session.bySimpleNaturalId(Shelf.class).load("shelf " + id);
    here.fromSession(byLabel);
    here.fromSession(byLabel);
    assertThat(cached(byLabel).id).isEqualTo(id);

    here.inTransaction(session -> book(session).shelf.label = "moved " + id);

    assertThat(there.fromSession(byLabel)).isNull();
  }

  @Test
  void aBatchIsCachedAndKeepsItsOrderAndItsGaps() {
    List<Long> ids = List.of(newBook(), -1L, id);
    here.inSession(session -> assertThat(shelves(session, ids)).containsExactly(id + 1, null, id));

    assertThat(
            SecondLevelCacheTest.<List<Long>>cached(
                session -> shelves(session, List.of(id, id + 1))))
        .containsExactly(id, id + 1);
  }

  @Test
  void evictionReachesEveryReplica() {
    copies();
    assertThat(here.getCache().containsEntity(Book.class, id)).isTrue();

    there.getCache().evictAllRegions();

    assertThat(here.getCache().containsEntity(Book.class, id)).isFalse();
  }

  @Test
  void whileTheCacheIsAwayReadsWorkAndChangesAreRolledBack() throws IOException {
    SessionFactory cutOff = replicas.cutOff(Map.of(), Book.class, Shelf.class);

    assertThatThrownBy(() -> cutOff.inTransaction(session -> book(session).copies = 5))
        .hasStackTraceContaining("Cached data cannot be changed now");
    assertThat(cutOff.fromTransaction(this::book).copies).isZero();
  }

  /** Returns what it committed, or 0. What it rolls back is over 1,000. */
  private long addCopy(SessionFactory replica, boolean bulk, boolean rollBack) {
    return replica.fromTransaction(session -> {
      long step = rollBack ? 1000 : 1;
      if (bulk) {
        session
            .createMutationQuery("update Book set copies = copies + ?1 where id = ?2")
            .setParameter(1, step)
            .setParameter(2, id)
            .executeUpdate();
      } else {
        Book locked =
            session
                .createQuery("from Book where id = ?1", Book.class)
                .setParameter(1, id)
                .setLockMode(LockModeType.PESSIMISTIC_WRITE)
                .getSingleResult();
        locked.copies += step;
        session.flush();
        session.clear();
      }
      long written = book(session).copies;
      if (rollBack) {
        session.getTransaction().setRollbackOnly();
      }
      return rollBack ? 0 : written;
    });
  }

  private static List<Long> shelves(Session session, List<Long> ids) {
    return ShoalSessions.findMultiple(session, Shelf.class, ids).stream()
        .map(shelf -> shelf == null ? null : shelf.id)
        .toList();
  }

  private long queriedCopies(Session session) {
    return session
        .createQuery("select copies from Book where id = ?1", Long.class)
        .setParameter(1, id)
        .setCacheable(true)
        .getSingleResult();
  }

  private long copies() {
    return there.fromSession(this::book).copies;
  }

  private Book book(Session session) {
    return session.find(Book.class, id);
  }

  /** Adds a book on a shelf of its own, which has the same id. */
  private static long newBook() {
    Book book = new Book();
    book.id = IDS.incrementAndGet();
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

  private static <T> T cached(Function<Session, T> work) {
    return Replicas.cached(there, work);
  }
}
