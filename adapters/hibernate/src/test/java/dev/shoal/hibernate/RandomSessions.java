package dev.shoal.hibernate;

import jakarta.persistence.PersistenceException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.sql.DataSource;
import org.hibernate.CacheMode;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.SharedSessionContract;
import org.hibernate.StatelessSession;
import org.hibernate.cache.CacheException;
import org.hibernate.stat.Statistics;

/**
 * Three sessions on two nodes take random turns on one thread, and each answer is checked against
 * the database's history. A session may give any answer that was true since it last had nothing
 * loaded and no snapshot. A new session after each round must give the present ones.
 */
final class RandomSessions {
  private static final int TURNS_PER_ROUND = 12;
  private static final int MAX_VIOLATIONS = 5;
  private static final List<CacheMode> OTHER_MODES =
      List.of(CacheMode.IGNORE, CacheMode.GET, CacheMode.PUT, CacheMode.REFRESH);

  private final SplittableRandom random;
  private final List<SessionFactory> replicas;
  private final DataSource database;
  private final PetShopWrites writes;
  private final boolean hasSnapshots;
  private final List<Player> players = new ArrayList<>();
  private final List<String> turns = new ArrayList<>();
  private final List<String> violations = new ArrayList<>();
  private PetShopFacts committed;

  /** Only one session at a time changes or locks rows, so that no turn blocks the thread. */
  private Player writer;

  /** Races need sessions that read the same things, so each round dwells on a few ways to read. */
  private List<Integer> favouriteWays;

  private long answers;
  private long commits;

  private RandomSessions(Replicas application, long seed, boolean onlyPetScores)
      throws SQLException {
    random = new SplittableRandom(seed);
    replicas =
        List.of(application.first(PetShop.ENTITIES), application.on(1, Map.of(), PetShop.ENTITIES));
    database = application.pool();
    hasSnapshots = application.url().contains("mariadb");
    writes = new PetShopWrites(random, !hasSnapshots, onlyPetScores);
    replicas.get(0).inTransaction(PetShopWrites::addFirstRows);
    onCommit();
  }

  /**
   * Plays the rounds on a new database, and returns the violations and some counts by name.
   *
   * @param onlyPetScores whether to change, read and check only the rows of pets, which then can be
   *     stale only if one was stored after a later commit
   */
  static Map<String, Object> play(
      String url, List<String> nodes, long seed, int rounds, boolean onlyPetScores)
      throws Exception {
    // Hibernate logs each constraint that a turn violates, and each loader that it makes.
    Logger hibernateLog = Logger.getLogger("org.hibernate");
    hibernateLog.setLevel(Level.OFF);
    try (Replicas application = new Replicas(url, nodes)) {
      RandomSessions game = new RandomSessions(application, seed, onlyPetScores);
      for (int round = 0; round < rounds && game.violations.size() < MAX_VIOLATIONS; round++) {
        game.playRound(round);
      }
      return game.report();
    } finally {
      hibernateLog.setLevel(null);
    }
  }

  private Map<String, Object> report() {
    Function<Function<Statistics, Long>, Long> total =
        count -> replicas.stream().mapToLong(replica -> count.apply(replica.getStatistics())).sum();
    BiFunction<Long, Long, Long> percent =
        (hits, misses) -> 100 * hits / Math.max(1, hits + misses);
    Map<String, Object> report = new LinkedHashMap<>();
    report.put("violations", violations);
    report.put("answers", answers);
    report.put("commits", commits);
    report.put(
        "entity and collection hit %",
        percent.apply(
            total.apply(Statistics::getSecondLevelCacheHitCount),
            total.apply(Statistics::getSecondLevelCacheMissCount)));
    report.put(
        "query hit %",
        percent.apply(
            total.apply(Statistics::getQueryCacheHitCount),
            total.apply(Statistics::getQueryCacheMissCount)));
    report.put(
        "natural id hit %",
        percent.apply(
            total.apply(Statistics::getNaturalIdCacheHitCount),
            total.apply(Statistics::getNaturalIdCacheMissCount)));
    return report;
  }

  private void playRound(int round) throws SQLException {
    turns.clear();
    turns.add("round " + round);
    favouriteWays = List.of(random.nextInt(PetShopReads.WAYS), random.nextInt(PetShopReads.WAYS));
    for (int i = 0; i < 3; i++) {
      players.add(new Player("session " + i, replicas.get(i % 2), random.nextInt(5) == 0));
    }
    for (int turn = 0; turn < TURNS_PER_ROUND; turn++) {
      players.get(random.nextInt(players.size())).takeTurn();
    }
    for (Player player : players) {
      player.endTransaction(true);
      player.session.close();
    }
    players.clear();
    Player newcomer = new Player("a new session", replicas.get(random.nextInt(2)), false);
    newcomer.reads.readEverything((Session) newcomer.session);
    newcomer.session.close();
    // Races also need misses, so the next round begins with one kind of entity gone.
    if (random.nextBoolean()) {
      Class<?> type =
          writes.onlyPetScores()
              ? PetShop.Pet.class
              : PetShop.ENTITIES[random.nextInt(PetShop.ENTITIES.length)];
      for (long id = 1; id <= PetShopReads.ROWS; id++) {
        replicas.get(0).getCache().evictEntityData(type, id);
      }
    }
  }

  private int anyWayToRead() {
    if (writes.onlyPetScores()) {
      return PetShopReads.WAYS_TO_PETS.get(random.nextInt(PetShopReads.WAYS_TO_PETS.size()));
    }
    return random.nextBoolean()
        ? favouriteWays.get(random.nextInt(2))
        : random.nextInt(PetShopReads.WAYS);
  }

  private void onCommit() throws SQLException {
    try (Connection connection = database.getConnection()) {
      committed = PetShopFacts.read(connection);
    }
    commits++;
    players.forEach(player -> player.remember(committed));
  }

  private final class Player {
    private final String name;
    private final SessionFactory replica;
    private final boolean stateless;
    private final PetShopReads reads = new PetShopReads(random, this::check);
    private final List<PetShopFacts> allowed = new ArrayList<>();
    private final List<PetShopFacts> sinceBegin = new ArrayList<>();
    private SharedSessionContract session;

    /** What the session's connection saw after its last uncommitted change. */
    private PetShopFacts ownView;

    Player(String name, SessionFactory replica, boolean stateless) {
      this.name = stateless ? "stateless " + name : name;
      this.replica = replica;
      this.stateless = stateless;
      open();
    }

    void takeTurn() throws SQLException {
      int draw = random.nextInt(100);
      try {
        if (draw < 12) {
          endTransaction(draw < 10);
        } else if (draw < 22) {
          turns.add(name + " clears");
          clear();
        } else if (draw < 40 && (writer == null || writer.equals(this))) {
          write();
          if (writes.onlyPetScores()) {
            endTransaction(true);
          }
        } else if (session instanceof Session stateful) {
          stateful.setCacheMode(
              draw < 94 ? CacheMode.NORMAL : OTHER_MODES.get(draw % OTHER_MODES.size()));
          reads.readOne(stateful, anyWayToRead());
        } else {
          reads.readOne((StatelessSession) session);
        }
      } catch (CacheException cacheFailure) {
        throw cacheFailure;
      } catch (PersistenceException | IllegalStateException conflict) {
        // A write from an out-of-date view may break a constraint, or find its row gone.
        turns.add(name + " fails with " + conflict.getClass().getSimpleName());
        giveUp();
      }
    }

    void remember(PetShopFacts facts) {
      allowed.add(facts);
      sinceBegin.add(facts);
    }

    void endTransaction(boolean commit) throws SQLException {
      if (!session.getTransaction().isActive()) {
        begin();
        return;
      }
      turns.add(name + (commit ? " commits" : " rolls back"));
      if (!commit) {
        giveUp();
        return;
      }
      session.getTransaction().commit();
      ownView = null;
      if (equals(writer)) {
        writer = null;
        onCommit();
      }
    }

    private void open() {
      session = stateless ? replica.openStatelessSession() : replica.openSession();
      if (random.nextInt(4) != 0) {
        begin();
      }
      clear();
    }

    private void begin() {
      turns.add(name + " begins");
      session.beginTransaction();
      sinceBegin.clear();
      sinceBegin.add(committed);
    }

    private void giveUp() {
      if (session.getTransaction().isActive()) {
        session.getTransaction().rollback();
      }
      session.close();
      ownView = null;
      writer = equals(writer) ? null : writer;
      open();
    }

    private void clear() {
      if (session instanceof Session stateful) {
        stateful.clear();
      }
      allowed.clear();
      if (hasSnapshots && session.getTransaction().isActive()) {
        allowed.addAll(sinceBegin);
      }
      allowed.add(ownView == null ? committed : ownView);
    }

    private void write() throws SQLException {
      if (!session.getTransaction().isActive()) {
        if (stateless && random.nextBoolean()) {
          writeWithAutoCommit();
          return;
        }
        begin();
      }
      writer = this;
      turns.add(name + " writes");
      if (session instanceof Session stateful) {
        turns.add("in way " + writes.writeOne(stateful));
        stateful.flush();
      } else {
        turns.add("in way " + writes.writeOne((StatelessSession) session));
      }
      ownView = session.doReturningWork(PetShopFacts::read);
      clear();
    }

    private void writeWithAutoCommit() throws SQLException {
      turns.add(name + " writes outside a transaction");
      PetShop.Toy toy = ((StatelessSession) session).get(PetShop.Toy.class, 1L);
      if (toy != null) {
        toy.score++;
        ((StatelessSession) session).update(toy);
        onCommit();
        clear();
      }
    }

    private void check(String question, List<Long> answer) {
      if (writes.onlyPetScores() && !question.matches("pet \\d")) {
        return;
      }
      answers++;
      turns.add(name + " reads " + question + " as " + answer);
      if (allowed.stream().noneMatch(facts -> facts.answer(question).equals(answer))) {
        violations.add(
            String.join("\n", turns) + "\nbut the database has " + committed.answer(question));
      }
    }
  }
}
