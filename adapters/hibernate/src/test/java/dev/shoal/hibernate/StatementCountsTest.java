package dev.shoal.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.BatchSize;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The SQL statements that rounds of reads cost, against no cache and against Caffeine. */
class StatementCountsTest {
  private static final int AUTHORS = 20;
  private static final int BOOKS_EACH = 5;
  private static final int ROUNDS = 4;
  private static final Class<?>[] ENTITIES = {Author.class, Novel.class, Genre.class, Press.class};

  private static Replicas replicas;
  private static SessionFactory shoal;
  private static SessionFactory uncached;
  private static SessionFactory caffeine;

  @Entity(name = "Author")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  @NaturalIdCache
  static class Author {
    @Id long id;
    @NaturalId String name;

    @OneToMany(mappedBy = "author")
    @BatchSize(size = 16)
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    List<Novel> novels;

    @ElementCollection
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    Map<String, String> links = new HashMap<>();
  }

  @Entity(name = "Novel")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Novel {
    @Id long id;
    int edition;
    @ManyToOne Author author;

    @ManyToMany
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    Set<Genre> genres = new HashSet<>();
  }

  @Entity(name = "Genre")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Genre {
    @Id long id;
    @ManyToOne Press press;
  }

  /** This is not cached, and is joined to what is. */
  @Entity(name = "Press")
  static class Press {
    @Id long id;
  }

  enum Round {
    COLLECTIONS_IN_BATCHES(
        session -> authors(session).forEach(author -> Hibernate.initialize(author.novels))),
    MAPS(session -> authors(session).forEach(author -> Hibernate.initialize(author.links))),
    BY_ID_WITH_A_JOIN(session -> ids().forEach(id -> session.find(Novel.class, id * BOOKS_EACH))),
    MANY_BY_ID(session -> ShoalSessions.findMultiple(session, Novel.class, ids())),
    MANY_JOINED_TO_UNCACHED(session -> ShoalSessions.findMultiple(session, Genre.class, ids())),
    MANY_TO_MANY(
        session -> ids().forEach(id -> Hibernate.initialize(session.find(Novel.class, id).genres))),
    NATURAL_IDS(session -> ids().forEach(id -> byName(session, "author " + id))),
    QUERY_AND_ITS_ASSOCIATIONS(
        session -> session.createQuery("from Novel", Novel.class).getResultList()),
    CACHED_QUERY(session ->
        session.createQuery("from Novel", Novel.class).setCacheable(true).getResultList()),
    QUERY_THEN_BY_ID(session -> {
      authors(session);
      session.clear();
      session.find(Author.class, 1L);
    });

    @SuppressWarnings("ImmutableEnumChecker") // The lambdas hold no state.
    private final Consumer<Session> reads;

    Round(Consumer<Session> reads) {
      this.reads = reads;
    }
  }

  @BeforeAll
  static void start() throws Exception {
    replicas = new Replicas(TestDatabase.POSTGRESQL);
    shoal = replicas.first(ENTITIES);
    uncached =
        replicas.on(
            0,
            Map.of(
                "hibernate.cache.use_second_level_cache", "false",
                "hibernate.cache.use_query_cache", "false"),
            ENTITIES);
    caffeine =
        replicas.on(
            0,
            Map.of(
                "hibernate.cache.region.factory_class", "jcache",
                "hibernate.javax.cache.missing_cache_strategy", "create"),
            ENTITIES);
    replicas.execute(
        """
        insert into Press select generate_series(1, %1$d);
        insert into Genre (id, press_id) select i, i from generate_series(1, %1$d) i;
        insert into Author (id, name) select i, 'author ' || i from generate_series(1, %1$d) i;
        insert into Author_links (Author_id, links_KEY, links) select id, 'home', name from Author;
        insert into Novel (id, edition, author_id)
          select i, 1, (i - 1) / %2$d + 1 from generate_series(1, %1$d * %2$d) i;
        insert into Novel_Genre (Novel_id, genres_id)
          select n.id, g.id from Novel n, Genre g where (n.id + g.id) %% 7 = 0;
        """
            .formatted(AUTHORS, BOOKS_EACH));
  }

  @AfterAll
  static void stop() throws Exception {
    replicas.close();
  }

  @ParameterizedTest
  @Tag("H7")
  @EnumSource
  void noRoundCostsMoreThanWithNoCacheNorAWarmOneMoreThanWithCaffeine(Round round) {
    List<Long> none = statements(uncached, round);
    List<Long> rival = statements(caffeine, round);
    List<Long> own = statements(shoal, round);

    System.out.printf("%s: no cache %s, Caffeine %s, Shoal %s%n", round, none, rival, own);
    assertThat(own).allMatch(count -> count <= none.get(0));
    // The first round may store nothing, as it begins only a moment after the eviction.
    assertThat(own.subList(2, ROUNDS)).allMatch(count -> count <= rival.get(ROUNDS - 1));
  }

  @Test
  @Tag("H7")
  void collectionsWhoseElementsHaveGoneCostNoMoreThanWithNoCache() {
    Round round = Round.COLLECTIONS_IN_BATCHES;
    statements(shoal, round);

    shoal.getCache().evictEntityData(Novel.class);

    assertThat(statementsOfOne(shoal, round)).isEqualTo(statementsOfOne(uncached, round));
    assertThat(statementsOfOne(shoal, round)).isEqualTo(1);
  }

  private static List<Long> statements(SessionFactory replica, Round round) {
    replica.getCache().evictAllRegions();
    return Stream.generate(() -> statementsOfOne(replica, round)).limit(ROUNDS).toList();
  }

  private static long statementsOfOne(SessionFactory replica, Round round) {
    return Replicas.statementsOf(replica, () -> replica.inTransaction(round.reads));
  }

  private static List<Author> authors(Session session) {
    return session.createQuery("from Author order by id", Author.class).getResultList();
  }

  @SuppressWarnings("removal") // Hibernate 6.6 has no other way.
  private static void byName(Session session, String name) {
    assertThat(session.bySimpleNaturalId(Author.class).load(name)).isNotNull();
  }

  private static List<Long> ids() {
    return LongStream.rangeClosed(1, AUTHORS).boxed().toList();
  }
}
