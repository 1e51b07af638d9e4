package dev.shoal.hibernate;

import dev.shoal.hibernate.format.QueryResults;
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

/** Query results, each of which counts while the guards of the tables that it read are the same. */
final class QueryCache implements QueryResultsCache {
  private final QueryRegion region;
  private final Namespace tables;
  private final QueryResults format;

  QueryCache(QueryRegion region, Namespace tables) {
    this.region = region;
    this.tables = tables;
    format = new QueryResults(region.getRegionFactory().values());
  }

  @Override
  public @Nullable List<?> get(
      QueryKey query, @Nullable Set<String> read, SharedSessionContractImplementor session) {
    SessionState state = SessionState.of(session);
    List<Key> guards =
        read == null ? List.of() : read.stream().map(Key::ofTable).distinct().toList();
    Key key = keyOf(query);
    if (key == null
        || guards.stream().anyMatch(table -> state.writes().hasChanged(tables, table))) {
      return null;
    }
    return (List<?>)
        state
            .reads()
            .get(
                region.namespace(), key, tables, guards, rows -> format.decode(rows, Stamps.BYTES));
  }

  @Override
  public @Nullable List<?> get(
      QueryKey query, String[] read, SharedSessionContractImplementor session) {
    return get(query, new HashSet<>(Arrays.asList(read)), session);
  }

  @Override
  public boolean put(QueryKey query, List<?> results, SharedSessionContractImplementor session) {
    Key key = keyOf(query);
    return key != null
        && SessionState.of(session)
            .reads()
            .put(region.namespace(), key, () -> format.encode(results));
  }

  @Override
  public QueryResultsRegion getRegion() {
    return region;
  }

  private @Nullable Key keyOf(QueryKey query) {
    try {
      return Key.ofQuery(query);
    } catch (IOException unserializableParameter) {
      region.namespace().warnOfUncacheable(unserializableParameter);
      return null;
    }
  }
}
