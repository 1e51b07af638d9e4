package dev.shoal.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.hibernate.format.HibernateVersion;
import jakarta.persistence.CacheRetrieveMode;
import jakarta.persistence.CacheStoreMode;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.hibernate.CacheMode;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.Immutable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Hibernate's own settings and modes, and Shoal's. */
class HibernateSettingsTest extends TwoReplicas {
  @Entity(name = "Country")
  @Table(name = "Audit")
  @Immutable
  @Cache(usage = CacheConcurrencyStrategy.READ_ONLY)
  static class Country {
    @Id long id;
  }

  @Test
  @Tag("H10")
  void refreshModeReplacesAQuerysResultAndAnEntity() {
    Function<CacheMode, Function<Session, String>> query =
        mode ->
            session ->
                session
                    .createQuery("select name from Account", String.class)
                    .setCacheable(true)
                    .setCacheMode(mode)
                    .getSingleResult();
    here.fromTransaction(query.apply(CacheMode.NORMAL));
    nameIn(here);
    replicas.execute("update Account set name = 'v2'");

    here.fromTransaction(query.apply(CacheMode.REFRESH));
    Map<String, Object> refresh =
        Map.of(
            "jakarta.persistence.cache.retrieveMode", CacheRetrieveMode.BYPASS,
            "jakarta.persistence.cache.storeMode", CacheStoreMode.REFRESH);
    here.inTransaction(session -> session.find(Account.class, 1L, refresh));

    assertThat(Replicas.cached(here, query.apply(CacheMode.NORMAL))).isEqualTo("v2");
    assertThat(Replicas.cached(here, TwoReplicas::name)).isEqualTo("v2");
  }

  @ParameterizedTest
  @Tag("H10")
  @ValueSource(strings = {"use_reference_entries", "use_structured_entries", "use_minimal_puts"})
  void entriesAreCachedInEveryForm(String setting) {
    addAudit(here, 1);
    SessionFactory replica =
        replicas.on(0, Map.of("hibernate.cache." + setting, "true"), Country.class, Account.class);
    Function<Session, List<Object>> both =
        session -> List.of(session.find(Country.class, 1L).id, Set.copyOf(account(session).roles));

    replica.fromTransaction(both);

    assertThat(Replicas.cached(replica, both)).containsExactly(1L, Set.of("reader"));
  }

  @Test
  void aNativeQueryIsCachedOnlyIfItNamesItsTables() {
    Function<Boolean, Function<Session, String>> query =
        named ->
            session -> {
              var select = session.createNativeQuery("select name from Account", String.class);
              return (named ? select.addSynchronizedEntityClass(Account.class) : select)
                  .setCacheable(true)
                  .getSingleResult();
            };
    here.fromTransaction(query.apply(false));
    rename(there, "v2");
    assertThat(here.fromTransaction(query.apply(false))).isEqualTo("v2");

    here.fromTransaction(query.apply(true));

    assertThat(Replicas.cached(here, query.apply(true))).isEqualTo("v2");
  }

  @ParameterizedTest
  @Tag("H9")
  @ValueSource(strings = {"6.5.3.Final", "5.6.15.Final", "8.0.0.Beta1", "6.60.1.Final"})
  void anUnsupportedVersionIsNamed(String version) {
    assertThatThrownBy(() -> HibernateVersion.requireSupported(version))
        .hasMessageContainingAll(version, "6.6 and 7.x");
  }

  @Test
  void aSafeguardThatDoesNotExistIsRefusedByName() {
    assertThatThrownBy(() -> replicas.on(0, Map.of(ShoalRegionFactory.SAFEGUARD, "gate"), ENTITIES))
        .hasStackTraceContaining(
            "safeguard is 'gate', but must be one of leases, database, expiry");
  }

  @Test
  void aLifetimeIsReadInEachUsualForm() {
    for (Object written : List.of("900", " 15m ", "15 M", "PT15M", 900, Duration.ofMinutes(15))) {
      assertThat(new SettingsParser(Map.of("it", written)).duration("it").orElseThrow())
          .hasMinutes(15);
    }
    for (String written : List.of("0", "-5", "soon", "500ms", "99999999999999999999")) {
      assertThatThrownBy(() -> new SettingsParser(Map.of("it", written)).duration("it"))
          .hasMessageContainingAll("'" + written + "'", "15m");
    }
  }
}
