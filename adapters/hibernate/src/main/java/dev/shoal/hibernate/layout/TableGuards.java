package dev.shoal.hibernate.layout;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.Guard;
import dev.shoal.client.guard.GuardedCache;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The guards on which query results depend: one for each table, and one for all of them.
 *
 * <p>A writer must invalidate a table's guard, or fail, if any process may have cached a query on
 * that table. So queries are cached only on tables that every process can tell from its own mapping
 * and settings: those that hold cached entities or collections, and those that a setting lists. A
 * write to any other table then never needs the cache.
 */
public final class TableGuards {
  private final CacheSettings settings;
  private final boolean queriesAreCached;
  private final Set<String> cachedTables;
  private final GuardedCache namespace;
  private final Map<String, Guard> guards = new ConcurrentHashMap<>();

  /** The first release has a guard for each spelling of a table's name. */
  private final Map<String, List<Guard>> firstReleaseGuards = new HashMap<>();

  TableGuards(
      CacheSettings settings,
      boolean queriesAreCached,
      Set<String> cachedTables,
      Set<String> spellings) {
    this.settings = settings;
    this.queriesAreCached = queriesAreCached;
    this.cachedTables = cachedTables;
    namespace = settings.cacheNamed("hibernate/tables");
    GuardedCache firstRelease = settings.cacheNamed("hibernate-tables");
    for (String spelling : spellings) {
      String table = MappedTables.simpleName(spelling);
      if (queriesAreCached && settings.writeOnly().includes(table)) {
        firstReleaseGuards
            .computeIfAbsent(table, first -> new ArrayList<>())
            .add(firstRelease.newGuard(keyOf(spelling.toLowerCase(Locale.ROOT))));
      }
    }
  }

  /** Whether a table, given by its simple name, is one on which queries may be cached. */
  public boolean allowsQueriesOn(String table) {
    return cachedTables.contains(table) || settings.queryTables().includes(table);
  }

  public boolean isWriteOnly(String table) {
    return settings.writeOnly().includes(table);
  }

  /** Returns the guards that a query on these tables depends on. */
  public List<Guard> readBy(Set<String> tables) {
    List<Guard> read = new ArrayList<>(List.of(namespace.guard()));
    tables.forEach(table -> read.add(guardOf(table)));
    return read;
  }

  /** Returns the guards that a change of these tables must invalidate. */
  public List<Guard> writtenBy(Set<String> tables) {
    List<Guard> written = new ArrayList<>();
    for (String table : tables) {
      if (queriesAreCached && (allowsQueriesOn(table) || isWriteOnly(table))) {
        written.add(guardOf(table));
        written.addAll(firstReleaseGuards.getOrDefault(table, List.of()));
      }
    }
    return written;
  }

  /** Returns the guards that a change of unknown tables must invalidate. */
  public List<Guard> all() {
    List<Guard> all = new ArrayList<>();
    if (queriesAreCached) {
      all.add(namespace.guard());
      firstReleaseGuards.values().forEach(all::addAll);
    }
    return all;
  }

  private Guard guardOf(String table) {
    return guards.computeIfAbsent(table, first -> namespace.newGuard(keyOf(table)));
  }

  private static BinaryKey keyOf(String table) {
    return new BinaryKey(table.getBytes(UTF_8));
  }
}
