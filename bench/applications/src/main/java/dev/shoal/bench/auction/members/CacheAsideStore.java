package dev.shoal.bench.auction.members;

import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A rival's cache of Hibernate's entries. Keys are numbers, the cheapest kind there is. */
interface CacheAsideStore {
  /** Sets the codec for entries, which is the same compact one that Shoal's adapter uses. */
  void use(RivalEntryCodec format);

  /** Reads the keys in one batch. The result leaves out the misses. */
  Map<Long, Object> getAll(Set<Long> keys);

  @Nullable Object get(long key);

  /** Stores an entry without waiting for the answer. */
  void set(long key, Object entry);

  void delete(long key);
}
