package dev.shoal.hibernate.layout;

import dev.shoal.client.Shoal;
import dev.shoal.client.guard.GuardedCache;
import dev.shoal.hibernate.format.FieldValueCodec;
import java.time.Duration;
import java.util.function.UnaryOperator;

/**
 * What the application has chosen through the settings {@code hibernate.cache.shoal.*}.
 *
 * @param qualifier puts Hibernate's region prefix, if there is one, before a name
 * @param writeOnly the tables whose changes are invalidated, but which are not read from the cache
 * @param queryTables the tables on which queries are cached although nothing else of them is
 */
public record CacheSettings(
    Shoal shoal,
    FieldValueCodec values,
    UnaryOperator<String> qualifier,
    Duration lifetime,
    TableSelection writeOnly,
    TableSelection queryTables) {

  GuardedCache cacheNamed(String name) {
    return new GuardedCache(shoal, qualifier.apply(name).replace(':', '.'), lifetime);
  }
}
