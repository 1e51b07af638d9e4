package dev.shoal.hibernate;

import dev.shoal.hibernate.format.QueryResultCodec;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.cache.spi.QueryKey;
import org.hibernate.cache.spi.QueryResultsCache;
import org.hibernate.cache.spi.QueryResultsRegion;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Caches query results. A result is valid only while the guards of all the tables that its query
 * read are unchanged.
 */
final class GuardedQueryCache implements QueryResultsCache {
  private final QueryRegion region;
  private final CacheNamespace tables;
  private final QueryResultCodec format;

  GuardedQueryCache(QueryRegion region, CacheNamespace tables) {
    this.region = region;
    this.tables = tables;
    format = new QueryResultCodec(region.getRegionFactory().values());
  }

  @Override
  public @Nullable List<?> get(
      QueryKey query, @Nullable Set<String> read, SharedSessionContractImplementor session) {
    SessionCacheState state = SessionCacheState.of(session);
    List<NamespacedKey> guards =
        read == null ? List.of() : read.stream().map(NamespacedKey::ofTable).distinct().toList();
    NamespacedKey key = keyOf(query);
    if (key == null
        || guards.stream().anyMatch(table -> state.writes().hasChanged(tables, table))) {
      return null;
    }
    return (List<?>)
        state
            .reads()
            .get(
                region.namespace(),
                key,
                tables,
                guards,
                rows -> format.decode(rows, GuardStamps.BYTES));
  }

  @Override
  public @Nullable List<?> get(
      QueryKey query, String[] read, SharedSessionContractImplementor session) {
    return get(query, new HashSet<>(Arrays.asList(read)), session);
  }

  @Override
  public boolean put(QueryKey query, List<?> results, SharedSessionContractImplementor session) {
    NamespacedKey key = keyOf(query);
    return key != null
        && SessionCacheState.of(session)
            .reads()
            .put(region.namespace(), key, () -> format.encode(results));
  }

  @Override
  public QueryResultsRegion getRegion() {
    return region;
  }

  private @Nullable NamespacedKey keyOf(QueryKey query) {
    try {
      return NamespacedKey.ofQuery(query);
    } catch (IOException unserializableParameter) {
      region.namespace().warnOfUncacheable(unserializableParameter);
      return null;
    }
  }
}
