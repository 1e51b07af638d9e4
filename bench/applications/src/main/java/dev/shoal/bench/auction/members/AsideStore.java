package dev.shoal.bench.auction.members;

import dev.shoal.hibernate.format.Entries;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A rival's cache of Hibernate's entries. Keys are numbers, the cheapest kind there is. */
interface AsideStore {
  /** Gives it the same compact format that Shoal's adapter has. */
  void use(Entries format);

  /** One batch, with the misses left out. */
  Map<Long, Object> getAll(Set<Long> keys);

  @Nullable Object get(long key);

  /** Does not wait. */
  void set(long key, Object entry);

  void delete(long key);
}
