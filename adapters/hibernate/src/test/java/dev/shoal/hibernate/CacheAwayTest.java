package dev.shoal.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.persistence.LockModeType;
import java.io.IOException;
import java.util.Map;
import org.hibernate.SessionFactory;
import org.hibernate.cache.CacheException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A replica whose node does not answer. */
class CacheAwayTest extends TwoReplicas {
  private SessionFactory cutOff;

  @BeforeEach
  void cutOff() throws IOException {
    cutOff = replicas.cutOff(Map.of(), ENTITIES);
  }

  @Test
  @Tag("H6")
  void locksAndRefreshesWork() {
    replicas.execute("update Account set name = 'v2'");

    cutOff.inTransaction(session -> {
      Account account = session.find(Account.class, 1L, LockModeType.PESSIMISTIC_READ);
      session.lock(account, LockModeType.PESSIMISTIC_WRITE);
      session.refresh(account);
      assertThat(account.name).isEqualTo("v2");
      session.detach(account);
    });
    cutOff.inStatelessTransaction(session -> session.refresh(session.get(Account.class, 1L)));
  }

  @Test
  @Tag("H6")
  void anEntityThatIsNotCachedIsWrittenAndNoQueryOnItIsStale() {
    try (Warnings warnings = new Warnings(ShoalRegionFactory.class)) {
      assertThat(countAudits(here)).isZero();
      assertThat(countAudits(here)).isZero();
      assertThat(warnings.messages()).singleElement().asString().contains("audit", "query_tables");
    }

    addAudit(cutOff, 1);

    assertThat(countAudits(here)).isEqualTo(1);
  }

  @Test
  void aTableThatIsListedForQueriesIsCachedAndNeedsTheCacheToChange() throws IOException {
    Map<String, String> listed = Map.of(ShoalRegionFactory.QUERY_TABLES, "Audit");
    SessionFactory replica = replicas.on(0, listed, ENTITIES);
    countAudits(replica);
    assertThat(Replicas.statementsOf(replica, () -> countAudits(replica))).isZero();

    SessionFactory listedAndCutOff = replicas.cutOff(listed, ENTITIES);
    assertThatThrownBy(() -> addAudit(listedAndCutOff, 1))
        .hasStackTraceContaining("Cached data cannot be changed now");
    addAudit(replica, 2);

    assertThat(countAudits(replica)).isEqualTo(1);
  }

  @Test
  void anEvictionThatTheApplicationAsksForFails() {
    assertThatThrownBy(() -> cutOff.getCache().evict(Account.class, 1L))
        .isInstanceOf(CacheException.class);
  }

  @Test
  @Tag("H5")
  void creatingTheSchemaDoesNotNeedTheCache() throws IOException {
    SessionFactory nextRun = replicas.cutOff(Map.of("hibernate.hbm2ddl.auto", "create"), ENTITIES);

    assertThat(nameIn(nextRun)).isNull();
  }

  private static long countAudits(SessionFactory replica) {
    return replica.fromTransaction(session ->
        session
            .createQuery("select count(*) from Audit", Long.class)
            .setCacheable(true)
            .getSingleResult());
  }
}
