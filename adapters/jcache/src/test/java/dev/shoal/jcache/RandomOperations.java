package dev.shoal.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.integration.CompletionListener;

/**
 * Two processes take random turns at a read-through and write-through cache. A turn can begin
 * inside another's loader or writer, before or after it touches the database, so one thread and a
 * seed decide the whole interleaving. Each read must give a value that the row had during the read.
 */
final class RandomOperations {
  private static final List<String> KEYS = List.of("a", "b");
  private static final int TURNS_PER_ROUND = 4;
  private static final int MAX_NESTING = 3;
  private static final int MAX_VIOLATIONS = 5;
  private static final CompletionListener IGNORING_FAILURE =
      new CompletionListener() {
        @Override
        public void onCompletion() {}

        @Override
        public void onException(Exception failure) {}
      };

  private final SplittableRandom random;
  private final MapDatabase database = new MapDatabase();
  private final List<Cache<String, String>> caches = new ArrayList<>();

  /** For each operation that is under way, the rows that it may return, as "key=value". */
  private final Deque<Set<String>> allowed = new ArrayDeque<>();

  private final List<String> turns = new ArrayList<>();
  private final List<String> violations = new ArrayList<>();
  private long lastValue;
  private long gets;
  private long hits;
  private long databaseCalls;
  private boolean interleaving;

  private RandomOperations(long seed) {
    random = new SplittableRandom(seed);
    database.onChange = (key, value) -> allowed.forEach(rows -> rows.add(key + "=" + value));
    database.beforeEachCall = this::onDatabaseCall;
    database.afterEachCall = this::onDatabaseCall;
  }

  /** Plays the rounds, and returns the violations and some counts by name. */
  static Map<String, Object> play(List<String> addresses, long seed, int rounds) {
    RandomOperations game = new RandomOperations(seed);
    try (TestManagers nodes = new TestManagers("random-" + UUID.randomUUID())) {
      addresses.forEach(
          node -> game.caches.add(game.database.cacheIn(nodes.managerAt(node, false))));
      for (int round = 0; round < rounds && game.violations.size() < MAX_VIOLATIONS; round++) {
        game.playRound(round);
      }
    }
    return Map.of(
        "violations", game.violations, "gets", game.gets, "hit %", 100 * game.hits / game.gets);
  }

  private void playRound(int round) {
    turns.clear();
    turns.add("round " + round);
    interleaving = true;
    for (int turn = 0; turn < TURNS_PER_ROUND; turn++) {
      takeTurn(random.nextInt(20), anyKey());
    }
    interleaving = false;
    KEYS.forEach(key -> takeTurn(0, key));
  }

  private void onDatabaseCall() {
    databaseCalls++;
    if (interleaving && allowed.size() < MAX_NESTING && random.nextInt(4) == 0) {
      takeTurn(random.nextInt(20), anyKey());
    }
    if (interleaving && random.nextInt(100) == 0) {
      throw new UnsupportedOperationException("the database refuses");
    }
  }

  private void takeTurn(int way, String key) {
    turns.add("  ".repeat(allowed.size()) + "way " + way + " on " + key);
    allowed.push(
        KEYS.stream()
            .map(each -> each + "=" + database.rows.get(each))
            .collect(Collectors.toSet()));
    try {
      operate(caches.get(random.nextInt(caches.size())), way, key, "v" + ++lastValue);
    } catch (CacheException failure) {
      assertThat(failure).hasRootCauseMessage("the database refuses");
    } finally {
      allowed.pop();
    }
  }

  private void operate(Cache<String, String> cache, int way, String key, String value) {
    String present = String.valueOf(database.rows.get(key));
    switch (way) {
      case 0, 1, 2, 3 -> {
        long callsBefore = databaseCalls;
        check(key, cache.get(key));
        gets++;
        hits += databaseCalls == callsBefore ? 1 : 0;
      }
      case 4 -> {
        Map<String, String> all = cache.getAll(new LinkedHashSet<>(KEYS));
        KEYS.forEach(each -> check(each, all.get(each)));
      }
      case 5 -> check(key, cache.invoke(key, (entry, none) -> entry.getValue()));
      case 6 -> cache.put(key, value);
      case 7 -> cache.putAll(new TreeMap<>(Map.of("a", value, "b", value)));
      case 8 -> cache.remove(key);
      case 9 -> cache.removeAll(new LinkedHashSet<>(KEYS));
      case 10 -> checkIfCached(key, cache.getAndPut(key, value));
      case 11 -> checkIfCached(key, cache.getAndReplace(key, value));
      case 12 -> checkIfCached(key, cache.getAndRemove(key));
      case 13 -> cache.putIfAbsent(key, value);
      case 14 -> checkIfCached(key, cache.replace(key, present, value) ? present : null);
      case 15 -> checkIfCached(key, cache.remove(key, present) ? present : null);
      case 16 ->
          cache.invoke(
              key,
              (entry, none) -> {
                check(key, entry.getValue());
                entry.setValue(value);
                return null;
              });
      case 17 -> cache.loadAll(new LinkedHashSet<>(KEYS), random.nextBoolean(), IGNORING_FAILURE);
      case 18 -> cache.forEach(entry -> check(entry.getKey(), entry.getValue()));
      default -> {
        // The first release takes a second to clear a cache, so this is rare.
        if (random.nextInt(10) == 0) {
          cache.clear();
        }
      }
    }
  }

  private void checkIfCached(String key, String answer) {
    if (answer != null) {
      check(key, answer);
    }
  }

  private void check(String key, String answer) {
    if (!allowed.element().contains(key + "=" + answer)) {
      violations.add(
          "%s%n%s was read as %s, but the database had %s"
              .formatted(String.join("\n", turns), key, answer, allowed.element()));
    }
  }

  private String anyKey() {
    return KEYS.get(random.nextInt(KEYS.size()));
  }
}
