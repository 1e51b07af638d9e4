package dev.shoal.hibernate;

import dev.shoal.node.server.SharedFleet;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.PostLoad;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Two replicas of a small application on a new PostgreSQL schema, with the account 1. */
abstract class TwoReplicas {
  static final Class<?>[] ENTITIES = {Account.class, Audit.class};

  Replicas replicas;
  SessionFactory here;
  SessionFactory there;

  @Entity(name = "Account")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  @NaturalIdCache
  static class Account {
    /** A step that runs once, when this thread next loads an account. */
    static final ThreadLocal<Runnable> AFTER_NEXT_LOAD = new ThreadLocal<>();

    @Id long id;

    @NaturalId(mutable = true)
    String token;

    @Column(length = 100_000)
    String name = "v1";

    @ElementCollection
    @CollectionTable(name = "roles")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    Set<String> roles = new HashSet<>(Set.of("reader"));

    @PostLoad
    void loaded() {
      Runnable step = AFTER_NEXT_LOAD.get();
      AFTER_NEXT_LOAD.remove();
      if (step != null) {
        step.run();
      }
    }
  }

  /** This is not cached. */
  @Entity(name = "Audit")
  static class Audit {
    @Id long id;
  }

  @BeforeEach
  void start() throws Exception {
    start(TestDatabase.POSTGRESQL);
  }

  void start(TestDatabase database) throws Exception {
    stop();
    replicas = new Replicas(database.newSchemaUrl(), nodes());
    here = replicas.first(ENTITIES);
    there = replicas.on(1, Map.of(), ENTITIES);
    here.inTransaction(session -> session.persist(newAccount(1)));
  }

  List<String> nodes() throws IOException {
    return SharedFleet.addresses();
  }

  @AfterEach
  void stop() throws Exception {
    if (replicas != null) {
      replicas.close();
    }
  }

  static Account newAccount(long id) {
    Account account = new Account();
    account.id = id;
    account.token = "token " + id;
    return account;
  }

  static Account account(Session session) {
    return session.find(Account.class, 1L);
  }

  static String name(Session session) {
    Account account = account(session);
    return account == null ? null : account.name;
  }

  static String nameIn(SessionFactory replica) {
    return replica.fromTransaction(TwoReplicas::name);
  }

  static void rename(SessionFactory replica, String name) {
    replica.inTransaction(session -> account(session).name = name);
  }

  static void addAudit(SessionFactory replica, long id) {
    Audit audit = new Audit();
    audit.id = id;
    replica.inTransaction(session -> session.persist(audit));
  }
}
