package dev.shoal.spring;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.shoal.hibernate.TestDatabase;
import dev.shoal.node.server.SharedFleet;
import dev.shoal.spring.TestInstances.Rows;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * Two instances take random turns at cached methods over two rows, inside and outside transactions.
 * A turn can begin within another: around its SQL, before its commit, or just after. Each read must
 * give a value that the row had since the reader's transaction began, or its own change. The system
 * properties {@code shoal.rounds} and {@code shoal.seed} choose other histories.
 */
class RandomCallsTest {
  private static final List<String> KEYS = List.of("a", "b");
  private static final int MAX_NESTING = 3;

  private final long seed = Long.getLong("shoal.seed", 1);
  private final SplittableRandom random = new SplittableRandom(seed);
  private final List<Instance> instances = new ArrayList<>();
  private final Deque<Turn> running = new ArrayDeque<>();
  private final Map<String, String> committed = new HashMap<>();
  private final List<String> history = new ArrayList<>();
  private JdbcTemplate database;
  private boolean interleaving;
  private long lastValue;
  private long reads;
  private long loads;

  private record Instance(Rows rows, Cache cache, PlatformTransactionManager transactions) {}

  private final class Turn {
    final Instance instance = instances.get(random.nextInt(2));
    final Set<String> allowed = new HashSet<>(committed.values());
    final Map<String, String> uncommitted = new HashMap<>();

    /** What others may still read, as a key that is taken from the result is invalidated late. */
    String outdated;

    boolean inTransaction;
  }

  @ParameterizedTest
  @EnumSource
  void noAnswerIsStaleAndManyAreHits(TestDatabase server) throws Exception {
    int rounds = Integer.getInteger("shoal.rounds", 150);
    try (HikariDataSource pool = new HikariDataSource();
        TestInstances application = new TestInstances()) {
      pool.setJdbcUrl(server.newSchemaUrl());
      database = new JdbcTemplate(pool);
      database.execute("create table notes (id varchar(9) primary key, note varchar(99))");
      for (String key : KEYS) {
        database.update("insert into notes values (?, ?)", key, key + " 0");
        committed.put(key, key + " 0");
      }
      for (String node : SharedFleet.addresses()) {
        var context =
            application.start(
                node,
                beans ->
                    beans.registerBean(
                        PlatformTransactionManager.class,
                        () -> new DataSourceTransactionManager(pool)));
        instances.add(
            new Instance(
                context.getBean(Rows.class),
                context.getBean(CacheManager.class).getCache("rows"),
                context.getBean(PlatformTransactionManager.class)));
      }

      IntStream.range(0, rounds).forEach(this::playRound);
    }

    long hitPercent = 100 * (reads - loads) / reads;
    System.out.printf(
        "Spring on %s, seed %d, %d rounds: %d reads, %d%% hits, none stale%n",
        server, seed, rounds, reads, hitPercent);
    assertThat(hitPercent).isGreaterThan(30);
  }

  private void playRound(int round) {
    history.clear();
    history.add("round " + round);
    interleaving = true;
    IntStream.range(0, 3).forEach(i -> takeTurn(this::work));
    interleaving = false;
    KEYS.forEach(key -> takeTurn(turn -> read(turn, key)));
  }

  private void interleave() {
    if (interleaving && running.size() < MAX_NESTING && random.nextInt(5) == 0) {
      takeTurn(this::work);
    }
  }

  /** The enclosing turn's transaction is suspended, so this one stands for another thread. */
  private void takeTurn(Consumer<Turn> work) {
    Turn turn = new Turn();
    running.forEach(outer -> turn.allowed.add(outer.outdated));
    running.push(turn);
    TransactionTemplate apart = new TransactionTemplate(turn.instance.transactions());
    apart.setPropagationBehavior(TransactionDefinition.PROPAGATION_NOT_SUPPORTED);
    apart.executeWithoutResult(none -> work.accept(turn));
    running.pop();
  }

  private void work(Turn turn) {
    int draw = random.nextInt(10);
    if (draw < 4) {
      read(turn, anyKey());
    } else if (draw < 6) {
      write(turn, anyKey());
    } else {
      boolean readOnly = draw == 6;
      inTransaction(
          turn,
          readOnly,
          () -> {
            for (int i = 0; i < 3; i++) {
              if (readOnly || random.nextInt(4) != 0) {
                read(turn, anyKey());
              } else {
                write(turn, anyKey());
              }
            }
          },
          /* mayRollBack= */ true);
    }
  }

  private void read(Turn turn, String key) {
    Supplier<String> load =
        () -> {
          loads++;
          interleave();
          String note =
              database.queryForObject("select note from notes where id = ?", String.class, key);
          interleave();
          return note;
        };
    // A synchronized read would wait for the enclosing turns, which cannot go on meanwhile.
    boolean once = running.size() == 1 && random.nextBoolean();
    Rows rows = turn.instance.rows();
    String answer = once ? rows.readOnce(key, load) : rows.read(key, load);
    reads++;
    note("reads " + answer);
    Set<String> right =
        turn.uncommitted.containsKey(key) ? Set.of(turn.uncommitted.get(key)) : turn.allowed;
    assertThat(answer).as(() -> String.join("\n", history)).startsWith(key).isIn(right);
  }

  private void write(Turn turn, String key) {
    // A row that an enclosing turn has locked would block the thread.
    if (running.stream()
        .anyMatch(other -> !other.equals(turn) && other.uncommitted.containsKey(key))) {
      return;
    }
    String value = key + " " + ++lastValue;
    int way = random.nextInt(turn.inTransaction ? 7 : 5);
    Runnable update =
        () -> {
          interleave();
          turn.outdated = way == 4 && !turn.inTransaction ? committed.get(key) : null;
          update(turn, key, value);
          interleave();
        };
    Supplier<String> updated =
        () -> {
          update.run();
          return value;
        };
    note("writes " + value + " in way " + way);
    Rows rows = turn.instance.rows();
    switch (way) {
      case 0 -> rows.change(key, update);
      case 1 -> rows.changeAfterEvicting(key, update);
      case 2 -> rows.changeAny(update);
      case 3 -> rows.save(key, updated);
      case 4 -> rows.saveUnderResult(updated);
      case 5 -> turn.instance.cache().put(key, updated.get());
      default -> {
        turn.instance.cache().evict(key);
        update.run();
      }
    }
    turn.outdated = null;
  }

  private void update(Turn turn, String key, String value) {
    Runnable statement =
        () -> {
          database.update("update notes set note = ? where id = ?", value, key);
          turn.uncommitted.put(key, value);
        };
    if (turn.inTransaction) {
      statement.run();
    } else {
      inTransaction(turn, false, statement, /* mayRollBack= */ false);
    }
  }

  private void inTransaction(Turn turn, boolean readOnly, Runnable work, boolean mayRollBack) {
    TransactionTemplate transaction = new TransactionTemplate(turn.instance.transactions());
    transaction.setReadOnly(readOnly);
    transaction.executeWithoutResult(status -> {
      note("begins");
      turn.inTransaction = true;
      TransactionSynchronizationManager.registerSynchronization(
          new TransactionSynchronization() {
            // This runs before any afterCompletion, so the cache has not yet heard of the commit.
            @Override
            public void afterCommit() {
              note("has committed");
              committed.putAll(turn.uncommitted);
              running.forEach(each -> each.allowed.addAll(turn.uncommitted.values()));
              turn.uncommitted.clear();
              interleave();
            }
          });
      work.run();
      interleave();
      if (mayRollBack && random.nextInt(5) == 0) {
        note("rolls back");
        status.setRollbackOnly();
      }
    });
    turn.inTransaction = false;
    turn.uncommitted.clear();
  }

  private void note(String event) {
    history.add("  ".repeat(running.size()) + event);
  }

  private String anyKey() {
    return KEYS.get(random.nextInt(KEYS.size()));
  }
}
