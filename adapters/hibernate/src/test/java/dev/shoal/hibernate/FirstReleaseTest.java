package dev.shoal.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.node.server.ReleasedAdapter;
import dev.shoal.node.server.SharedFleet;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** The adapter beside that of the first release, whose build {@code make bench} provides. */
@Tag("one-hibernate")
@EnabledIfSystemProperty(named = ReleasedAdapter.PROPERTY, matches = ".+")
class FirstReleaseTest extends TwoReplicas {
  /** Starts a replica with whichever adapter this class was loaded with. */
  static UnaryOperator<String> replica(String url, List<String> nodes, boolean writeOnly) {
    SessionFactory replica =
        new Replicas(url, nodes)
            .on(writeOnly ? 0 : 1, Map.of("hibernate.cache.shoal.write_only", writeOnly), ENTITIES);
    return name -> {
      if (name == null) {
        return everything(replica, Replicas.statementsOf(replica, () -> everything(replica, 1)));
      }
      replica.inTransaction(session -> {
        Account account = account(session);
        account.name = name;
        account.token = name;
        account.roles.clear();
        account.roles.add(name);
      });
      return name;
    };
  }

  @Test
  void theTwoStepsOfARollOutAndOfItsRollBackLeaveNothingStale() throws Exception {
    ReleasedAdapter release = new ReleasedAdapter("hibernate");
    List<String> nodes = SharedFleet.addresses();
    UnaryOperator<String> released =
        release.call(FirstReleaseTest.class, "replica", replicas.url(), nodes, false);
    assertThat(released.apply("v0")).isEqualTo("v0");
    assertCached(released);

    UnaryOperator<String> writeOnly = replica(replicas.url(), nodes, true);
    assertEachSeesTheOthersWrites(released, writeOnly);
    assertCached(released);
    UnaryOperator<String> current = replica(replicas.url(), nodes, false);
    assertEachSeesTheOthersWrites(writeOnly, current);
    assertCached(current);

    String last = current.apply("v1");
    UnaryOperator<String> writeOnlyAgain = replica(replicas.url(), nodes, true);
    assertThat(released.apply(null)).startsWith(expected(last));
    assertEachSeesTheOthersWrites(writeOnlyAgain, released);
  }

  @Test
  @Tag("H1")
  void theRandomSessionsCatchTheFirstRelease() throws Exception {
    boolean onlyPetScores = true;
    Map<String, Object> report =
        new ReleasedAdapter("hibernate")
            .call(
                RandomSessions.class,
                "play",
                TestDatabase.POSTGRESQL.newUrl(),
                SharedFleet.addresses(),
                1L,
                1_000,
                onlyPetScores);

    assertThat((List<?>) report.get("violations")).isNotEmpty();
    System.out.println(
        "The first release's first violation: " + ((List<?>) report.get("violations")).get(0));
  }

  private static void assertEachSeesTheOthersWrites(
      UnaryOperator<String> one, UnaryOperator<String> other) {
    for (int i = 0; i < 20; i++) {
      String name = (i % 2 == 0 ? one : other).apply(UUID.randomUUID().toString());
      assertThat(one.apply(null)).startsWith(expected(name));
      assertThat(other.apply(null)).startsWith(expected(name));
    }
  }

  private static void assertCached(UnaryOperator<String> replica) {
    assertThat(Stream.generate(() -> replica.apply(null)).limit(3).toList())
        .last()
        .asString()
        .endsWith("after 0 statements");
  }

  private static String expected(String name) {
    return "%1$s [%1$s] %1$s %1$s".formatted(name);
  }

  @SuppressWarnings("removal") // Hibernate 6.6 has no other way.
  private static String everything(SessionFactory replica, long statements) {
    return replica.fromTransaction(session -> {
      String queried =
          session
              .createQuery("select name from Account", String.class)
              .setCacheable(true)
              .getSingleResult();
      Account byToken = session.bySimpleNaturalId(Account.class).load(queried);
      return "%s %s %s %s after %d statements"
          .formatted(name(session), account(session).roles, queried, byToken.token, statements);
    });
  }
}
