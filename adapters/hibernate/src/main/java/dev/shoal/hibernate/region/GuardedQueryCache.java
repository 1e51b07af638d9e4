package dev.shoal.hibernate.region;

import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.Guard;
import dev.shoal.hibernate.format.KeyEncoder;
import dev.shoal.hibernate.layout.MappedTables;
import dev.shoal.hibernate.layout.TableGuards;
import dev.shoal.hibernate.session.SelectFrame;
import dev.shoal.hibernate.session.SessionCacheState;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.hibernate.cache.spi.QueryKey;
import org.hibernate.cache.spi.QueryResultsCache;
import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.jspecify.annotations.Nullable;

/**
 * Caches query results. A result is valid only while the guards of all the tables that its query
 * read are unchanged.
 */
public final class GuardedQueryCache implements QueryResultsCache {
  private final QueryRegion region;

  public GuardedQueryCache(QueryRegion region) {
    this.region = region;
  }

  /**
   * Whether a query on these tables may fetch a collection that the session has already loaded.
   * Hibernate then does not read all of that collection's columns, and offers the cache rows from
   * which another session would build the collection with elements missing.
   */
  public static boolean mayLeaveOutElements(
      SharedSessionContractImplementor session, Set<String> spellings) {
    Set<CollectionPersister> loaded = new HashSet<>();
    session
        .getPersistenceContextInternal()
        .forEachCollectionEntry(
            (collection, entry) -> {
              if (collection.wasInitialized() && entry.getLoadedPersister() != null) {
                loaded.add(entry.getLoadedPersister());
              }
            },
            /* concurrent= */ false);
    Predicate<List<String>> isRead = tables -> !Collections.disjoint(tables, spellings);
    return loaded.stream()
        .anyMatch(kind ->
            isRead.test(MappedTables.of(kind))
                && isRead.test(MappedTables.of(kind.getOwnerEntityPersister())));
  }

  @Override
  public @Nullable List<?> get(
      QueryKey query, @Nullable Set<String> tables, SharedSessionContractImplementor session) {
    SessionCacheState state = SessionCacheState.of(session);
    List<Guard> guards = guardsOf(tables == null ? Set.of() : tables, state);
    BinaryKey key = guards.isEmpty() ? null : keyOf(query);
    long stamp = key == null ? Guard.NONE : state.reads().stampOf(guards);
    if (key == null || stamp == Guard.NONE) {
      return null;
    }
    Function<byte[], @Nullable List<?>> decoder =
        bytes -> region.layout().queryCodec().decode(stamp, bytes);
    List<?> rows = state.reads().lookUp(region.namespace(), List.of(key), decoder).get(0);
    SelectFrame select = state.reads().frame();
    if (select != null) {
      select.onQueryLookUp(rows != null);
    }
    return rows;
  }

  @Override
  public @Nullable List<?> get(
      QueryKey query, String[] tables, SharedSessionContractImplementor session) {
    return get(query, new HashSet<>(Arrays.asList(tables)), session);
  }

  /**
   * With {@code CacheMode.REFRESH} no look-up has named the tables, so they come from the select.
   */
  @Override
  public boolean put(QueryKey query, List<?> results, SharedSessionContractImplementor session) {
    SessionCacheState state = SessionCacheState.of(session);
    SelectFrame select = state.reads().frame();
    Set<String> tables = select == null ? null : select.tables();
    List<Guard> guards = tables == null ? List.of() : guardsOf(tables, state);
    BinaryKey key = guards.isEmpty() ? null : keyOf(query);
    return key != null
        && state
            .reads()
            .put(
                region.namespace(),
                key,
                guards,
                stamp -> region.layout().queryCodec().encode(stamp, results));
  }

  @Override
  public QueryResultsRegion getRegion() {
    return region;
  }

  /** Returns no guards if the session cannot use the cache for a query on these tables. */
  private List<Guard> guardsOf(Set<String> spellings, SessionCacheState state) {
    TableGuards all = region.layout().tableGuards();
    Set<String> tables = MappedTables.simpleNames(spellings);
    if (tables.stream().anyMatch(all::isWriteOnly) || !mayCacheQueriesOn(tables)) {
      return List.of();
    }
    List<Guard> guards = all.readBy(tables);
    return guards.stream().noneMatch(state.writes()::hasChanged)
            && region.layout().pendingClear().tryToFinish()
        ? guards
        : List.of();
  }

  private boolean mayCacheQueriesOn(Set<String> tables) {
    List<String> unguarded =
        tables.stream()
            .filter(table -> !region.layout().tableGuards().allowsQueriesOn(table))
            .toList();
    if (tables.isEmpty()) {
      region
          .namespace()
          .warnOfUncacheable(
              "A native query names no table, so no change would invalidate it. Name its tables with"
                  + " addSynchronizedQuerySpace");
    } else if (!unguarded.isEmpty()) {
      region
          .namespace()
          .warnOfUncacheable(
              "A query reads %s, which holds no cached entity. List such tables in hibernate.cache.shoal.query_tables"
                  .formatted(String.join(", ", unguarded)));
    }
    return !tables.isEmpty() && unguarded.isEmpty();
  }

  private @Nullable BinaryKey keyOf(QueryKey query) {
    try {
      return KeyEncoder.ofQuery(query);
    } catch (IllegalArgumentException unserializableParameter) {
      region.namespace().warnOfUncacheable(String.valueOf(unserializableParameter.getMessage()));
      return null;
    }
  }
}
