package dev.shoal.node.snapshot;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Keeps replaced versions on the heap, for transactions that began before the replacement. The
 * oldest are discarded after ten seconds or when the buffer is full, even if a transaction still
 * needs them. A slow reader is then aborted, and never holds up writers or exhausts memory.
 */
final class ReplacedVersionBuffer {
  private static final long RETENTION_NANOS = TimeUnit.SECONDS.toNanos(10);

  /**
   * One replaced version. For a version from another home, {@code validThrough} is the last
   * position of that home's log at which it is known to have been the latest.
   */
  record Entry(long hash, VersionedValue version, long validThrough, long addedAt) {}

  private final long maxBytes;
  private final Consumer<VersionedValue> forgotten;
  private final Deque<Entry> all = new ArrayDeque<>();
  private final Map<Long, Deque<Entry>> byHash = new HashMap<>();
  private long bytes;

  ReplacedVersionBuffer(long maxBytes, Consumer<VersionedValue> forgotten) {
    this.maxBytes = maxBytes;
    this.forgotten = forgotten;
  }

  void add(Entry entry) {
    all.add(entry);
    byHash.computeIfAbsent(entry.hash(), none -> new ArrayDeque<>(2)).push(entry);
    bytes += entry.version().bytes();
    trim(entry.addedAt());
  }

  Iterable<Entry> newestFirst(long hash) {
    Deque<Entry> entries = byHash.get(hash);
    return entries == null ? List.of() : entries;
  }

  void trim(long now) {
    while (!all.isEmpty()
        && (bytes > maxBytes || now - all.getFirst().addedAt() > RETENTION_NANOS)) {
      Entry oldest = all.remove();
      byHash.computeIfPresent(
          oldest.hash(),
          (hash, entries) -> {
            entries.removeLast();
            return entries.isEmpty() ? null : entries;
          });
      bytes -= oldest.version().bytes();
      forgotten.accept(oldest.version());
    }
  }

  void clear() {
    all.clear();
    byHash.clear();
    bytes = 0;
  }
}
