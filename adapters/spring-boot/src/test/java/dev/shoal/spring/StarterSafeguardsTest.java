package dev.shoal.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.hibernate.TestDatabase;
import dev.shoal.node.server.SharedFleet;
import dev.shoal.spring.TestInstances.Rows;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.DefaultTransactionStatus;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

class StarterSafeguardsTest {
  private static final String[] GATED = {
    "shoal.safeguard=database", "shoal.gate.create-table=true"
  };

  private final TestInstances application = new TestInstances();

  @AfterEach
  void stop() {
    application.close();
  }

  @Test
  void withTheGateChangesGoAheadWhileTheCacheIsAwayAndNoReadIsStale() throws Exception {
    String url = TestDatabase.POSTGRESQL.newSchemaUrl();
    Rows reader =
        application.start(SharedFleet.addresses().get(0), database(url), GATED).getBean(Rows.class);
    ConfigurableApplicationContext cutOff = application.cutOff(database(url), GATED);
    List.of("evicted", "put", "set").forEach(key -> awaitHits(reader, key, "old"));

    cutOff.getBean(Rows.class).change("evicted", () -> {});
    cutOff.getBean(Rows.class).save("put", () -> "new");
    cutOff.getBean(CacheManager.class).getCache("rows").put("set", "new");

    List.of("evicted", "put", "set").forEach(key -> awaitHits(reader, key, "new"));
  }

  @Test
  void aTransactionTakesTheFenceWhetherItIsInsideTheMethodOrAroundIt() throws Exception {
    ConfigurableApplicationContext instance =
        application.start(
            SharedFleet.addresses().get(0),
            database(TestDatabase.POSTGRESQL.newSchemaUrl()),
            GATED);
    Rows rows = instance.getBean(Rows.class);
    TransactionTemplate transactions =
        new TransactionTemplate(instance.getBean(PlatformTransactionManager.class));
    JdbcTemplate sql = new JdbcTemplate(instance.getBean(DataSource.class));
    List<Integer> locksAtCommit = new ArrayList<>();
    Runnable countAtCommit =
        () ->
            TransactionSynchronizationManager.registerSynchronization(
                new TransactionSynchronization() {
                  @Override
                  public void beforeCompletion() {
                    locksAtCommit.add(
                        sql.queryForObject(
                            "select count(*) from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()",
                            Integer.class));
                  }
                });

    rows.change("k", () -> transactions.executeWithoutResult(inside -> countAtCommit.run()));
    transactions.executeWithoutResult(around -> rows.change("k", countAtCommit));
    transactions.executeWithoutResult(unrelated -> countAtCommit.run());

    assertThat(locksAtCommit).containsExactly(1, 1, 0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCommitThatIsReportedAsRolledBackKeepsItsKeysFromBeingFilled(boolean insideTheMethod)
      throws Exception {
    DataSource source = new DriverManagerDataSource(TestDatabase.POSTGRESQL.newSchemaUrl());
    TransactionTemplate transactions = new TransactionTemplate(new TimingOutTransactions(source));
    ConfigurableApplicationContext instance =
        application.start(
            SharedFleet.addresses().get(0),
            beans ->
                beans.registerBean(
                    PlatformTransactionManager.class, transactions::getTransactionManager));
    Rows rows = instance.getBean(Rows.class);
    awaitHits(rows, "k", "old");

    if (insideTheMethod) {
      rows.change(
          "k",
          () ->
              assertThatThrownBy(() -> transactions.executeWithoutResult(any -> {}))
                  .hasMessage("timed out"));
    } else {
      assertThatThrownBy(() -> transactions.executeWithoutResult(any -> rows.change("k", () -> {})))
          .hasMessage("timed out");
    }

    rows.read("k", () -> "old");
    assertThat(rows.read("k", () -> "new")).isEqualTo("new");
  }

  @Test
  void withTheFenceAPutOnlyEvicts() throws Exception {
    Rows rows =
        application
            .start(
                SharedFleet.addresses().get(0),
                database(TestDatabase.POSTGRESQL.newSchemaUrl()),
                GATED)
            .getBean(Rows.class);
    awaitHits(rows, "k", "old");

    rows.save("k", () -> "read without a lock");

    awaitHits(rows, "k", "new");
  }

  /** Fails each commit as JPA's transaction manager does, with no TransactionException. */
  @SuppressWarnings("serial")
  private static final class TimingOutTransactions extends DataSourceTransactionManager {
    TimingOutTransactions(DataSource source) {
      super(source);
    }

    @Override
    protected void doCommit(DefaultTransactionStatus status) {
      throw new DataAccessResourceFailureException("timed out");
    }
  }

  @Test
  void withExpiryAChangeRunsWhileTheCacheIsAway() throws IOException {
    Rows cutOff = application.cutOff("shoal.safeguard=expiry").getBean(Rows.class);

    assertThat(cutOff.save("k", () -> "saved")).isEqualTo("saved");
  }

  @Test
  void theGateNeedsADatabase() {
    assertThatThrownBy(() -> application.on(0, GATED))
        .rootCause()
        .hasMessageContaining("needs one DataSource");
  }

  private static Consumer<GenericApplicationContext> database(String url) {
    return beans -> beans.registerBean(DataSource.class, () -> new DriverManagerDataSource(url));
  }

  /** Every read on the way must return the value too. */
  private static void awaitHits(Rows rows, String key, String value) {
    Awaitility.await()
        .pollInSameThread()
        .atMost(Duration.ofMinutes(1))
        .until(() -> {
          AtomicBoolean hit = new AtomicBoolean(true);
          Supplier<String> load =
              () -> {
                hit.set(false);
                return value;
              };
          assertThat(rows.read(key, load)).isEqualTo(value);
          return hit.get();
        });
  }
}
