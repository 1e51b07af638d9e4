package dev.shoal.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.contentOf;

import dev.shoal.client.Safeguard;
import dev.shoal.client.Shoal;
import dev.shoal.node.server.SharedFleet;
import java.io.File;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.hibernate.SessionFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * The gate and the commit fence, on real databases. They take seconds, so one Hibernate runs them.
 */
@Tag("one-hibernate")
class DatabaseSafeguardTest extends TwoReplicas {
  private static final Map<String, String> GATED =
      Map.of(
          ShoalRegionFactory.SAFEGUARD, " Database ", ShoalRegionFactory.GATE_CREATE_TABLE, "true");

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
            .fallbackAddresses(SharedFleet.addresses())
            .safeguard(Safeguard.database(replicas.pool()::getConnection))
            .connect();

    awaitHitsOf(
        replicas.on(0, Map.of(ShoalRegionFactory.CLIENT, replicas.own(client)), ENTITIES), "v2");
  }

  @Test
  void theTableIsNotCreatedUnlessAskedForAndNothingHitsWithoutIt() {
    nameIn(here);
    try (Warnings warnings = new Warnings()) {
      SessionFactory gated =
          replicas.on(0, Map.of(ShoalRegionFactory.SAFEGUARD, "database"), ENTITIES);
      patiently()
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
            .address(SharedFleet.addresses().get(1))
            .safeguard(Safeguard.database(replicas.pool()::getConnection))
            .connect();
    SessionFactory writer = replicas.on(1, Map.of(ShoalRegionFactory.CLIENT, client), ENTITIES);
    awaitHitsOf(reader, "v1");
    try (Connection blocker = replicas.pool().getConnection()) {
      holdCommitsWith(blocker);
      CompletableFuture<?> renamed =
          CompletableFuture.runAsync(() -> rename(writer, "v2"), task -> new Thread(task).start());
      patiently()
          .until(() ->
              Replicas.statementsOf(reader, () -> nameIn(reader)) > 0 && isACommitHeld(blocker));

      // The writer's leases are now neither renewed nor ended.
      client.close();
      patiently().during(Duration.ofSeconds(12)).until(() -> nameIn(reader).equals("v1"));
      TestDatabase.execute(blocker, "select pg_advisory_unlock(7)");
      renamed.join();
    }

    awaitHitsOf(reader, "v2");
  }

  @Test
  void aSafeguardThatDoesNotExistIsRefusedByName() {
    assertThatThrownBy(() -> replicas.on(0, Map.of(ShoalRegionFactory.SAFEGUARD, "gate"), ENTITIES))
        .hasStackTraceContaining(
            "safeguard is 'gate', but must be one of leases, database, expiry");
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
            .matcher(contentOf(new File("../../docs/consistency.md")));
    assertThat(sql.find()).isTrue();
    return sql.group(1);
  }

  /** Every read on the way must return the name too. */
  private static void awaitHitsOf(SessionFactory replica, String name) {
    patiently()
        .until(() ->
            Replicas.statementsOf(replica, () -> assertThat(nameIn(replica)).isEqualTo(name)) == 0);
  }

  private static ConditionFactory patiently() {
    return Awaitility.await().pollInSameThread().atMost(Duration.ofMinutes(1));
  }
}
