package dev.shoal.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionSynchronizationRegistryImple;
import com.zaxxer.hikari.HikariDataSource;
import io.agroal.api.AgroalDataSource;
import io.agroal.api.configuration.supplier.AgroalDataSourceConfigurationSupplier;
import io.agroal.narayana.NarayanaTransactionIntegration;
import jakarta.transaction.RollbackException;
import jakarta.transaction.TransactionManager;
import jakarta.transaction.UserTransaction;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.function.Consumer;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.transaction.jta.platform.internal.AbstractJtaPlatform;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Isolation levels, auto-commit and JTA. */
class ConnectionsTest extends TwoReplicas {
  @ParameterizedTest
  @Tag("H8")
  @EnumSource
  void aRowIsStoredAtRepeatableRead(TestDatabase database) throws Exception {
    start(database);
    SessionFactory replica =
        withPool(pool -> pool.setTransactionIsolation("TRANSACTION_REPEATABLE_READ"));

    nameIn(replica);

    assertThat(Replicas.cached(there, TwoReplicas::name)).isEqualTo("v1");
  }

  @Test
  @Tag("H8")
  void withoutAutoCommitTheFirstRowOnAConnectionIsStored() {
    withPool(pool -> pool.setAutoCommit(false)).fromSession(TwoReplicas::name);

    assertThat(Replicas.cached(there, TwoReplicas::name)).isEqualTo("v1");
  }

  @Test
  @Tag("H8")
  void withoutAutoCommitALaterRowIsRefusedWithOneWarning() {
    SessionFactory replica = withPool(pool -> pool.setAutoCommit(false));

    try (Warnings warnings = new Warnings(ShoalRegionFactory.class)) {
      for (int i = 0; i < 2; i++) {
        replica.inSession(session -> {
          session.doWork(jdbc -> TestDatabase.execute(jdbc, "update Account set name = 'dirty'"));
          assertThat(name(session)).isEqualTo("dirty");
        });
      }
      assertThat(warnings.messages()).singleElement().asString().contains("turn auto-commit on");
    }

    assertThat(refusedRows(replica)).isGreaterThanOrEqualTo(2);
    assertThat(nameIn(there)).isEqualTo("v1");
  }

  @Test
  @Tag("H8")
  void aDirtyReadIsRefused() throws Exception {
    start(TestDatabase.MARIADB);
    SessionFactory dirty =
        withPool(pool -> pool.setTransactionIsolation("TRANSACTION_READ_UNCOMMITTED"));

    here.inTransaction(writer -> {
      writer.doWork(jdbc -> TestDatabase.execute(jdbc, "update Account set name = 'dirty'"));
      assertThat(nameIn(dirty)).isEqualTo("dirty");
      writer.getTransaction().setRollbackOnly();
    });

    assertThat(refusedRows(dirty)).isPositive();
    assertThat(nameIn(there)).isEqualTo("v1");
  }

  @Test
  void aSnapshotOnTheApplicationsOwnConnectionIsNotTrusted() throws SQLException {
    try (Connection own = replicas.pool().getConnection()) {
      own.setAutoCommit(false);
      own.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
      TestDatabase.execute(own, "select count(*) from Account");
      rename(here, "v2");

      try (Session session = there.withOptions().connection(own).openSession()) {
        session.beginTransaction();
        assertThat(name(session)).isEqualTo("v1");
        session.getTransaction().commit();
      }
    }

    assertThat(nameIn(here)).isEqualTo("v2");
  }

  @Test
  void jtaStoresAtTheCommitAndInvalidatesAcrossIt() throws Exception {
    SessionFactory jta = replicas.on(0, jtaSettings(), ENTITIES);
    transactions().begin();
    jta.fromSession(TwoReplicas::name);
    assertThat(there.getCache().containsEntity(Account.class, 1L)).isFalse();
    transactions().commit();
    assertThat(Replicas.cached(there, TwoReplicas::name)).isEqualTo("v1");

    // The session is closed before its transaction ends, as a container may do.
    transactions().begin();
    jta.inSession(session -> {
      account(session).name = "v2";
      session.flush();
    });
    assertThat(nameIn(there)).isEqualTo("v1");
    transactions().commit();
    assertThat(nameIn(there)).isEqualTo("v2");

    // Here the change is flushed only by the commit.
    transactions().begin();
    try (Session session = jta.openSession()) {
      account(session).name = "v3";
      transactions().commit();
    }
    assertThat(nameIn(there)).isEqualTo("v3");
    assertThat(Replicas.cached(there, TwoReplicas::name)).isEqualTo("v3");
  }

  @Test
  void jtaStoresNothingThatIsRolledBack() throws Exception {
    SessionFactory jta = replicas.on(0, jtaSettings(), ENTITIES);

    transactions().begin();
    jta.inSession(session -> {
      session.doWork(jdbc -> TestDatabase.execute(jdbc, "update Account set name = 'dirty'"));
      assertThat(name(session)).isEqualTo("dirty");
    });
    transactions().rollback();

    assertThat(nameIn(there)).isEqualTo("v1");
  }

  @Test
  void jtaRollsBackWhileTheCacheIsAway() throws Exception {
    SessionFactory jta = replicas.cutOff(jtaSettings(), ENTITIES);

    transactions().begin();
    try (Session session = jta.openSession()) {
      account(session).name = "v2";
      assertThatThrownBy(transactions()::commit).isInstanceOf(RollbackException.class);
    }

    assertThat(nameIn(there)).isEqualTo("v1");
  }

  private SessionFactory withPool(Consumer<HikariDataSource> settings) {
    return replicas.on(
        0, Map.of("hibernate.connection.datasource", replicas.newPool(settings)), ENTITIES);
  }

  private static long refusedRows(SessionFactory replica) {
    var regions = replica.unwrap(SessionFactoryImplementor.class).getCache().getRegionFactory();
    return ((ShoalRegionFactory) regions).refusedRowCount();
  }

  private static TransactionManager transactions() {
    System.setProperty("ObjectStoreEnvironmentBean.objectStoreDir", "target/narayana");
    System.setProperty("CoordinatorEnvironmentBean.transactionStatusManagerEnable", "false");
    return com.arjuna.ats.jta.TransactionManager.transactionManager();
  }

  private Map<String, Object> jtaSettings() throws SQLException {
    var enlisting =
        new NarayanaTransactionIntegration(
            transactions(), new TransactionSynchronizationRegistryImple());
    AgroalDataSource pool =
        AgroalDataSource.from(
            new AgroalDataSourceConfigurationSupplier()
                .connectionPoolConfiguration(connections ->
                    connections
                        .maxSize(4)
                        .transactionIntegration(enlisting)
                        .connectionFactoryConfiguration(each -> each.jdbcUrl(replicas.url()))));
    return Map.of(
        "hibernate.connection.datasource",
        replicas.own(pool),
        "hibernate.transaction.coordinator_class",
        "jta",
        "hibernate.transaction.jta.platform",
        new NarayanaPlatform());
  }

  private static final class NarayanaPlatform extends AbstractJtaPlatform {
    private static final long serialVersionUID = 1;

    @Override
    protected TransactionManager locateTransactionManager() {
      return transactions();
    }

    @Override
    protected UserTransaction locateUserTransaction() {
      return com.arjuna.ats.jta.UserTransaction.userTransaction();
    }
  }
}
