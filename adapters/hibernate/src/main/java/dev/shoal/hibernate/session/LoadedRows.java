package dev.shoal.hibernate.session;

import dev.shoal.client.ReadSession;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.GuardedCache;
import dev.shoal.hibernate.layout.CacheNamespace;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** The encoded rows that wait for their transaction to commit, bounded in bytes and in age. */
final class LoadedRows {
  static final int MAX_BYTES = 4 << 20;

  private static final long MAX_AGE_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** About what a row's key and its place in the map take on the heap. */
  private static final int OVERHEAD_BYTES = 128;

  private final Map<CacheNamespace, Map<BinaryKey, GuardedCache.Loaded>> rows = new HashMap<>();
  private long bytes;
  private long firstAddedNanos;

  /** Drops the rows if they are too old, and returns whether another can be added. */
  boolean hasRoom(long nowNanos) {
    if (bytes > 0 && nowNanos - firstAddedNanos > MAX_AGE_NANOS) {
      clear();
    }
    return bytes < MAX_BYTES;
  }

  void add(CacheNamespace namespace, BinaryKey key, GuardedCache.Loaded row, long nowNanos) {
    if (bytes == 0) {
      firstAddedNanos = nowNanos;
    }
    bytes += row.bytes().length + OVERHEAD_BYTES;
    rows.computeIfAbsent(namespace, first -> new HashMap<>()).put(key, row);
  }

  void storeThrough(ReadSession fleet) {
    rows.forEach(
        (namespace, entries) -> namespace.cache().store(fleet, entries, /* replace= */ true));
  }

  void clear() {
    rows.clear();
    bytes = 0;
  }
}
