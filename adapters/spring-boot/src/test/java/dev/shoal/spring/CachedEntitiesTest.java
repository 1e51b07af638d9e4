package dev.shoal.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.hibernate.TestDatabase;
import dev.shoal.node.server.SharedFleet;
import dev.shoal.spring.TestInstances.Rows;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.Version;
import java.util.concurrent.CompletableFuture;
import org.hibernate.cfg.Configuration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.orm.jpa.EntityManagerFactoryUtils;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Cached methods that return managed entities, which can differ from their rows. */
class CachedEntitiesTest {
  private final TestInstances application = new TestInstances();
  private EntityManagerFactory database;
  private TransactionTemplate transaction;
  private Rows rows;

  @Entity(name = "Item")
  static class Item {
    @Id long id = 1;
    @Version int version;
    String name = "first";
  }

  @BeforeEach
  void start() throws Exception {
    database =
        new Configuration()
            .addAnnotatedClass(Item.class)
            .setProperty("hibernate.connection.url", TestDatabase.POSTGRESQL.newSchemaUrl())
            .setProperty("hibernate.hbm2ddl.auto", "create-only")
            .setProperty("hibernate.cache.use_second_level_cache", "false")
            .buildSessionFactory();
    var context =
        application.start(
            SharedFleet.addresses().get(0),
            beans ->
                beans.registerBean(
                    PlatformTransactionManager.class, () -> new JpaTransactionManager(database)));
    rows = context.getBean(Rows.class);
    transaction = new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
    transaction.executeWithoutResult(status -> entities().persist(new Item()));
  }

  @AfterEach
  void stop() {
    application.close();
    database.close();
  }

  @Test
  void aPutAroundItsOwnTransactionStoresWhatWasCommitted() {
    rows.save("k", () -> transaction.execute(status -> renamed("second")));

    assertThat(describe(rows.read("k", Item::new))).isEqualTo("second, version 1");
  }

  @Test
  void aPutInAnOuterTransactionDoesNotStoreTheVersionFromBeforeTheFlush() {
    transaction.executeWithoutResult(status -> rows.save("k", () -> renamed("second")));

    assertThat(read()).isEqualTo("second, version 1");
  }

  @Test
  void aPutWhoseTransactionRollsBackQuietlyStoresNothing() {
    rows.save(
        "k",
        () ->
            transaction.execute(status -> {
              status.setRollbackOnly();
              return renamed("never");
            }));

    assertThat(read()).isEqualTo("first, version 0");
  }

  @Test
  void aPutOfAnOldViewDoesNotReplaceALaterCommit() {
    Runnable rename = () -> transaction.executeWithoutResult(status -> renamed("second"));
    transaction.executeWithoutResult(status -> {
      Item old = item();
      CompletableFuture.runAsync(() -> rows.change("k", rename)).join();
      rows.save("k", () -> old);
    });

    assertThat(read()).isEqualTo("second, version 1");
  }

  @Test
  void aResultWithChangesThatAreNeverSavedIsNotStored() {
    transaction.executeWithoutResult(status -> {
      Item edited = renamed("form input");
      rows.read("k", this::item);
      entities().detach(edited);
    });

    assertThat(read()).isEqualTo("first, version 0");
  }

  private String read() {
    return describe(rows.read("k", () -> transaction.execute(status -> item())));
  }

  private static String describe(Item item) {
    return item.name + ", version " + item.version;
  }

  private Item renamed(String name) {
    Item item = item();
    item.name = name;
    return item;
  }

  private Item item() {
    return entities().find(Item.class, 1L);
  }

  private EntityManager entities() {
    return EntityManagerFactoryUtils.getTransactionalEntityManager(database);
  }
}
