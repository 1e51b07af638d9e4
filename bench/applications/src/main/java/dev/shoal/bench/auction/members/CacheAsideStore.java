package dev.shoal.bench.auction.members;

import dev.shoal.hibernate.format.CacheEntryCodec;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A rival's cache of Hibernate's entries. Keys are numbers, the cheapest kind there is. */
interface CacheAsideStore {
  /** Gives it the same compact format that Shoal's adapter has. */
  void use(CacheEntryCodec format);

  /** One batch, with the misses left out. */
  Map<Long, Object> getAll(Set<Long> keys);

  @Nullable Object get(long key);

  /** Does not wait. */
  void set(long key, Object entry);

  void delete(long key);
}
