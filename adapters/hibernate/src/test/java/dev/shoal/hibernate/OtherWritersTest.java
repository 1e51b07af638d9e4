package dev.shoal.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.LockModeType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.OnDelete;
import org.hibernate.annotations.OnDeleteAction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Changes that reach a cached table in some other way than through its entity. */
class OtherWritersTest extends TwoReplicas {
  @Entity(name = "Customer")
  @Table(name = "ACCOUNT")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Renamed {
    @Id int id;
    String name;
  }

  @Entity(name = "Uncached")
  @Table(name = "Account")
  static class Uncached {
    @Id long id;
    String name;
  }

  @Entity(name = "Visit")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Visit {
    @Id long id;

    @ManyToOne(fetch = FetchType.LAZY)
    @OnDelete(action = OnDeleteAction.CASCADE)
    Audit audit;
  }

  @Test
  @Tag("H3")
  void aReleaseThatRenamesTheClassStillInvalidatesTheOthersEntries() {
    SessionFactory next = replicas.on(1, Map.of(), Renamed.class);
    nameIn(here);

    next.inTransaction(session -> session.find(Renamed.class, 1).name = "v2");
    assertThat(nameIn(here)).isEqualTo("v2");

    next.inTransaction(session -> session.find(Renamed.class, 1));
    rename(here, "v3");
    assertThat(next.<String>fromTransaction(session -> session.find(Renamed.class, 1).name))
        .isEqualTo("v3");
  }

  @Test
  @Tag("H3")
  void aWriteOnlyReplicaTrustsNoEntryAndInvalidatesThoseOfOthers() {
    SessionFactory before = replicas.on(0, Map.of(), Uncached.class);
    SessionFactory adopting =
        replicas.on(1, Map.of(ShoalRegionFactory.WRITE_ONLY, "account"), ENTITIES);
    nameIn(adopting);
    before.inTransaction(session -> session.find(Uncached.class, 1L).name = "v2");
    assertThat(nameIn(adopting)).isEqualTo("v2");

    nameIn(here);
    rename(adopting, "v3");

    assertThat(nameIn(here)).isEqualTo("v3");
  }

  @Test
  @Tag("H3")
  void anEntryExpires() {
    SessionFactory brief = replicas.on(0, Map.of(ShoalRegionFactory.LIFETIME, "3s"), ENTITIES);
    nameIn(brief);

    replicas.execute("update Account set name = 'v2'");

    await().atMost(Duration.ofMinutes(1)).until(() -> nameIn(brief).equals("v2"));
    assertThat(brief.getStatistics().getSecondLevelCacheHitCount()).isPositive();
  }

  @Test
  void anotherEntityOnTheSameTableInvalidates() {
    SessionFactory both = replicas.on(0, Map.of(), Account.class, Uncached.class);
    nameIn(here);

    both.inTransaction(session -> session.find(Uncached.class, 1L).name = "v2");

    assertThat(nameIn(there)).isEqualTo("v2");
  }

  @Test
  void aDeleteThatTheDatabaseCascadesInvalidates() {
    SessionFactory replica =
        replicas.on(0, Map.of("hibernate.hbm2ddl.auto", "update"), Audit.class, Visit.class);
    addAudit(replica, 1);
    replicas.execute("insert into Visit (id, audit_id) values (1, 1)");
    Function<Session, Visit> visit = session -> session.find(Visit.class, 1L);
    replica.fromTransaction(visit);
    assertThat(Replicas.cached(replica, visit)).isNotNull();

    replica.inTransaction(session -> session.remove(session.find(Audit.class, 1L)));

    assertThat(replica.fromTransaction(visit)).isNull();
  }

  @ParameterizedTest
  @Tag("H4")
  @ValueSource(booleans = {false, true})
  void nativeSqlInvalidatesAnElementCollection(boolean namesTable) {
    SessionFactory writer =
        replicas.on(0, Map.of("hibernate.cache.use_query_cache", "false"), ENTITIES);
    Function<Session, Set<String>> roles = session -> Set.copyOf(account(session).roles);
    there.fromTransaction(roles);
    assertThat(Replicas.cached(there, roles)).containsExactly("reader");

    writer.inTransaction(session -> {
      var update = session.createNativeQuery("update roles set roles = 'admin'", Object.class);
      (namesTable ? update.addSynchronizedQuerySpace("roles") : update).executeUpdate();
    });

    assertThat(there.fromTransaction(roles)).containsExactly("admin");
  }

  @Test
  @Tag("H5")
  void rowsAreGoneWithTheSchema() {
    nameIn(here);

    SessionFactory nextRun = replicas.on(1, Map.of("hibernate.hbm2ddl.auto", "create"), ENTITIES);

    assertThat(nameIn(nextRun)).isNull();
  }

  @Test
  @Tag("H5")
  void rowsAreGoneWhenTheSchemaManagerEmptiesTheTables() {
    nameIn(here);

    there.getSchemaManager().truncateMappedObjects();

    assertThat(nameIn(here)).isNull();
  }

  @Test
  void aRefreshAfterPlainJdbcEvicts() {
    nameIn(here);

    there.inTransaction(session -> {
      Account account = account(session);
      session.doWork(jdbc -> TestDatabase.execute(jdbc, "update Account set name = 'v2'"));
      session.refresh(account);
    });

    assertThat(nameIn(here)).isEqualTo("v2");
  }

  @Test
  void aForcedVersionIncrementAtTheCommitInvalidates() {
    SessionFactory shop = replicas.first(PetShop.ENTITIES);
    shop.inTransaction(PetShopWrites::addFirstRows);
    Function<Session, Long> version = session -> session.find(PetShop.Club.class, 1L).version;
    shop.fromTransaction(version);

    shop.inTransaction(session -> {
      session.find(PetShop.Club.class, 2L, LockModeType.PESSIMISTIC_READ);
      session.find(PetShop.Club.class, 1L, LockModeType.OPTIMISTIC_FORCE_INCREMENT);
    });

    assertThat(shop.fromTransaction(version)).isEqualTo(1);
  }
}
