package dev.shoal.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import dev.shoal.client.Safeguard;
import dev.shoal.client.Shoal;
import dev.shoal.node.server.LoopbackFleet;
import dev.shoal.node.server.SharedFleet;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * The gate and the commit fence, on real databases. Each test waits for many seconds, so they run
 * at the same time, and with only one version of Hibernate.
 */
@Tag("one-hibernate")
@Execution(ExecutionMode.CONCURRENT)
class DatabaseSafeguardTest extends TwoReplicas {
  private static final Map<String, String> GATED =
      Map.of(
          ShoalRegionFactory.SAFEGUARD, " Database ", ShoalRegionFactory.GATE_CREATE_TABLE, "true");

  @AutoClose private static LoopbackFleet fleet;

  /** A gate that opens again empties its whole fleet, so this class has a fleet of its own. */
  @BeforeAll
  static void startFleet(@TempDir Path directory) throws IOException {
    fleet = new LoopbackFleet(2, directory);
  }

  @Override
  List<String> nodes() {
    return Stream.of(0, 1).map(node -> "127.0.0.1:" + fleet.node(node).grpcPort()).toList();
  }

  @ParameterizedTest
  @EnumSource
  void aWriterThatIsCutOffCommitsAndNoReadIsStale(TestDatabase database) throws Exception {
    start(database);
    SessionFactory reader = replicas.on(0, GATED, ENTITIES);
    SessionFactory cutOff = replicas.cutOff(GATED, ENTITIES);
    awaitHitsOf(reader, "v1");

    rename(cutOff, "v2");
    assertThat(nameIn(reader)).isEqualTo("v2");
    rename(cutOff, "v3");

    awaitHitsOf(reader, "v3");
  }

  @Test
  void aClientWhoseOwnNodeIsAwayOpensTheGateThroughAnother() throws Exception {
    SessionFactory cutOff = replicas.cutOff(GATED, ENTITIES);
    nameIn(here);
    rename(cutOff, "v2");
    cutOff.close();

    Shoal client =
        Shoal.builder()
            .address("127.0.0.1:" + SharedFleet.unusedPort())
            .fallbackAddresses(nodes())
            .safeguard(Safeguard.database(replicas.pool()::getConnection))
            .connect();

    awaitHitsOf(
        replicas.on(0, Map.of(ShoalRegionFactory.CLIENT, replicas.own(client)), ENTITIES), "v2");
  }

  @Test
  void theTableIsNotCreatedUnlessAskedForAndNothingHitsWithoutIt() {
    nameIn(here);
    try (Warnings warnings = new Warnings(Shoal.class)) {
      SessionFactory gated =
          replicas.on(0, Map.of(ShoalRegionFactory.SAFEGUARD, "database"), ENTITIES);
      awaitAMinute()
          .until(() -> warnings.messages().stream().anyMatch(it -> it.contains("CREATE TABLE")));
      assertThat(Replicas.statementsOf(gated, () -> nameIn(gated))).isPositive();

      replicas.execute(createTableInTheManual());

      awaitHitsOf(gated, "v1");
    }
  }

  @Test
  void aCommitThatLandsLongAfterItsLeasesLeavesNothingStale() throws Exception {
    SessionFactory reader = replicas.on(0, GATED, ENTITIES);
    Shoal client =
        Shoal.builder()
            .address(nodes().get(1))
            .safeguard(Safeguard.database(replicas.pool()::getConnection))
            .connect();
    SessionFactory writer = replicas.on(1, Map.of(ShoalRegionFactory.CLIENT, client), ENTITIES);
    awaitHitsOf(reader, "v1");
    try (Connection blocker = replicas.pool().getConnection()) {
      holdCommitsWith(blocker);
      CompletableFuture<?> renamed =
          CompletableFuture.runAsync(() -> rename(writer, "v2"), task -> new Thread(task).start());
      awaitAMinute()
          .until(() ->
              Replicas.statementsOf(reader, () -> nameIn(reader)) > 0 && isACommitHeld(blocker));

      // The writer's leases are now neither renewed nor ended.
      client.close();
      awaitAMinute().during(Duration.ofSeconds(12)).until(() -> nameIn(reader).equals("v1"));
      TestDatabase.execute(blocker, "select pg_advisory_unlock(7)");
      renamed.join();
    }

    awaitHitsOf(reader, "v2");
  }

  private void holdCommitsWith(Connection blocker) throws SQLException {
    replicas.execute(
        """
        create function hold() returns trigger language plpgsql as
          'begin perform pg_advisory_xact_lock(7); return null; end';
        create constraint trigger held after update on Account deferrable initially deferred
          for each row execute function hold()\
        """);
    TestDatabase.execute(blocker, "select pg_advisory_lock(7)");
  }

  private static boolean isACommitHeld(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet waiting =
            statement.executeQuery("select 1 from pg_locks where objid = 7 and not granted")) {
      return waiting.next();
    }
  }

  private static String createTableInTheManual() {
    Matcher sql =
        Pattern.compile("```sql\n(CREATE TABLE[^;]*);")
            .matcher(contentOf(new File("../../docs/safeguards.md")));
    assertThat(sql.find()).isTrue();
    return sql.group(1);
  }

  /** Every read on the way must return the name too. */
  private static void awaitHitsOf(SessionFactory replica, String name) {
    awaitAMinute()
        .until(() ->
            Replicas.statementsOf(replica, () -> assertThat(nameIn(replica)).isEqualTo(name)) == 0);
  }

  private static ConditionFactory awaitAMinute() {
    return Awaitility.await().pollInSameThread().atMost(Duration.ofMinutes(1));
  }
}
