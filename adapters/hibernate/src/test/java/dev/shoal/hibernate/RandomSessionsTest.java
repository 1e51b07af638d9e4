package dev.shoal.hibernate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.node.server.SharedFleet;
import java.util.List;
import java.util.Map;
import org.hibernate.Version;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The system properties {@code shoal.rounds} and {@code shoal.seed} choose other histories. */
class RandomSessionsTest {
  @ParameterizedTest
  @EnumSource
  void noAnswerIsStaleAndManyAreHits(TestDatabase database) throws Exception {
    long seed = Long.getLong("shoal.seed", 1);
    int rounds = Integer.getInteger("shoal.rounds", 100);

    Map<String, Object> report =
        RandomSessions.play(
            database.newSchemaUrl(),
            SharedFleet.addresses(),
            seed,
            rounds,
            /* onlyPetScores= */ false);

    System.out.printf(
        "Hibernate %s on %s, seed %d, %d rounds: %s%n",
        Version.getVersionString(), database, seed, rounds, report);
    assertThat(report).containsEntry("violations", List.of());
    assertThat((long) report.get("commits")).isGreaterThan(rounds / 2);
    assertThat((long) report.get("entity and collection hit %")).isGreaterThan(40);
    assertThat((long) report.get("query hit %")).isGreaterThan(25);
    assertThat((long) report.get("natural id hit %")).isGreaterThan(15);
  }

  @Test
  void theBuildRunsTheVersionThatItMeansTo() {
    assertThat(Version.getVersionString())
        .startsWith(System.getProperty("shoal.hibernate.version", "7."));
  }
}
