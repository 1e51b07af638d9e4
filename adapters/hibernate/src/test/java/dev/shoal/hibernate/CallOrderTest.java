package dev.shoal.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.client.Scope;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.hibernate.Session;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Hibernate's look-ups and loads come in any order, with other sessions' commits between them. */
class CallOrderTest extends TwoReplicas {
  @Test
  @Tag("H1")
  void aSecondLookUpDoesNotLetAnOlderRowBeStored() {
    there.inTransaction(reader -> {
      account(reader);
      rename(here, "v2");
      ShoalSessions.findMultiple(reader, Account.class, List.of(1L, 2L));
    });

    assertThat(nameIn(here)).isEqualTo("v2");
  }

  @Test
  @Tag("H1")
  void aDeletedRowDoesNotComeBack() {
    there.inTransaction(reader -> {
      account(reader);
      here.inTransaction(writer -> writer.remove(account(writer)));
      reader.clear();
      assertThat(account(reader)).isNull();
    });

    assertThat(nameIn(here)).isNull();
  }

  @Test
  @Tag("H1")
  void aDeletedRowDoesNotComeBackThroughAStatelessSession() {
    there.inStatelessTransaction(reader -> {
      reader.get(Account.class, 1L);
      here.inTransaction(writer -> writer.remove(account(writer)));
      reader.get(Account.class, 1L);
    });

    assertThat(nameIn(here)).isNull();
  }

  @Test
  @Tag("H1")
  void aRowFromAQueryIsStoredOnlyIfItsKeyWasNotWrittenSince() {
    here.inTransaction(session -> session.persist(newAccount(2)));

    there.inTransaction(reader -> {
      reader.createQuery("from Account", Account.class).getResultList();
      rename(here, "v2");
    });

    assertThat(Replicas.<Account>cached(here, session -> session.find(Account.class, 2L)))
        .isNotNull();
    assertThat(nameIn(here)).isEqualTo("v2");
  }

  @Test
  @Tag("H2")
  void aRevokedNaturalIdFindsNothing() {
    nameIn(here);
    here.getCache().evictNaturalIdData();
    Account.AFTER_NEXT_LOAD.set(() -> here.inTransaction(writer -> account(writer).token = "new"));

    nameIn(there);

    assertThat(byToken("token 1")).isNull();
    assertThat(byToken("new")).isNotNull();
  }

  @Test
  @Tag("H2")
  void aNaturalIdThatAnOutOfDateWriterOverwritesFindsNothing() {
    there.inTransaction(late -> {
      Account outOfDate = account(late);
      here.inTransaction(writer -> account(writer).token = "second");
      assertThat(byToken("second")).isNotNull();
      outOfDate.token = "third";
    });

    assertThat(byToken("second")).isNull();
  }

  @Test
  void aQueryThatFetchesACollectionWhichItsSessionHadIsNotStoredIncomplete() {
    here.inTransaction(session -> account(session).roles.add("writer"));
    Function<Session, Set<String>> fetchedRoles =
        session ->
            Set.copyOf(
                session
                    .createQuery("from Account a join fetch a.roles", Account.class)
                    .setCacheable(true)
                    .getSingleResult()
                    .roles);

    here.inTransaction(session ->
        assertThat(account(session).roles).hasSize(2).isEqualTo(fetchedRoles.apply(session)));

    assertThat(here.fromTransaction(fetchedRoles)).hasSize(2);
    assertThat(Replicas.cached(here, fetchedRoles)).hasSize(2);
  }

  @Test
  void aRowReadWithoutFillsIsNotStoredWhenTheScopeHasEnded() {
    there.inTransaction(reader -> {
      try (Scope ignored = Scope.withoutFills()) {
        account(reader);
      }
    });

    assertThat(here.getCache().containsEntity(Account.class, 1L)).isFalse();
  }

  @Test
  @Tag("H11")
  void theRowsThatWaitForACommitAreBounded() {
    int rows = 200;
    here.inTransaction(session -> {
      for (long id = 2; id <= rows; id++) {
        Account big = newAccount(id);
        big.name = "x".repeat(100_000);
        session.persist(big);
      }
    });

    there.inTransaction(reader -> {
      for (long id = 2; id <= rows; id++) {
        reader.find(Account.class, id);
        reader.clear();
      }
    });

    assertThat(
            there.getStatistics().getEntityStatistics(Account.class.getName()).getCachePutCount())
        .as("rows of 100 kB that were kept")
        .isBetween(30L, 45L);
  }

  @SuppressWarnings("removal") // Hibernate 6.6 has no other way.
  private Account byToken(String token) {
    return here.fromTransaction(session -> session.bySimpleNaturalId(Account.class).load(token));
  }
}
