package dev.shoal.jcache;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.guard.Guard;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One try at an operation on one entry: the entry as it was read, and the change drafted from it.
 */
final class EntryAttempt<K, V> implements AutoCloseable {
  final DraftEntry<K, V> draft;

  private final WriteOperations<K, V> operations;
  private final EntryStore<K, V> store;
  private final K key;
  private final WriteOperations.Kind kind;
  private final long startNanos;
  private final long stamp;
  private final @Nullable StoredEntry<V> old;
  private final @Nullable V before;
  private EntryStore<K, V>.@Nullable Load load;

  EntryAttempt(
      WriteOperations<K, V> operations, K key, WriteOperations.Kind kind, long startNanos) {
    this.operations = operations;
    this.key = key;
    this.kind = kind;
    this.startNanos = startNanos;
    store = operations.store();
    // The stamp is taken first, so that a clear during the operation also clears its result.
    stamp = store.stampForWrite();
    old = store.get(key);
    before = old == null ? null : old.liveValue();
    draft = new DraftEntry<>(key, before, this::readThrough, operations.checkValue());
  }

  /** Applies the draft, and returns false if the entry was not, or is no longer, as it was read. */
  boolean commit() {
    DraftEntry.Intent intent = draft.intent();
    boolean onlyRead = intent == DraftEntry.Intent.NONE || intent == DraftEntry.Intent.ACCESS;
    V value = draft.peek();
    StoredEntry<V> next = onlyRead || value == null ? null : operations.encode(value, old, stamp);
    boolean applied = onlyRead ? confirmRead() : apply(next);
    if (applied && kind == WriteOperations.Kind.READING) {
      operations.reporter().statistics().countGet(before != null, startNanos);
    }
    if (applied && !onlyRead) {
      boolean counted = intent != DraftEntry.Intent.LOAD;
      operations.reporter().report(key, old, before, next, counted, startNanos);
    }
    return applied;
  }

  @Override
  public void close() {
    if (load != null) {
      load.close();
    }
  }

  private boolean confirmRead() {
    if (old != null && (before == null || draft.intent() == DraftEntry.Intent.ACCESS)) {
      operations.touch(key, old);
    }
    return isReadConfirmed();
  }

  /** A read also misses while the cache is away, which is no ground for the operation's answer. */
  private boolean isReadConfirmed() {
    return old != null || store.swap(key, null, null);
  }

  private boolean apply(@Nullable StoredEntry<V> next) {
    StoredEntry<V> kept = next == null || next.isExpired() ? null : next;
    if (draft.intent() == DraftEntry.Intent.LOAD) {
      requireNonNull(load).fill(kept == null ? Map.of() : Map.of(key, kept));
      return true;
    }
    if (!operations.source().writesThrough()) {
      // An entry without a stamp is never read, so each caller would find the key absent.
      boolean lost = stamp == Guard.NONE && kept != null && kind == WriteOperations.Kind.READING;
      if (lost && store.isReachable()) {
        return false;
      }
      return store.swap(key, old, kept);
    }
    if (kind == WriteOperations.Kind.READING && !isReadConfirmed()) {
      return false;
    }
    writeThrough(next);
    return true;
  }

  private void writeThrough(@Nullable StoredEntry<V> next) {
    EntryStore<K, V>.Change change = store.beginChange(List.of(key));
    change.keep(key, operations.keptIfWriterFails(old, next));
    change.run(() -> {
      if (next == null) {
        operations.source().delete(key);
      } else {
        operations.source().write(key, requireNonNull(next.value()));
      }
      change.keep(key, next);
    });
  }

  private @Nullable V readThrough() {
    if (!operations.source().readsThrough()) {
      return null;
    }
    if (load == null) {
      load = store.beginLoad(List.of(key), /* replace= */ false);
    }
    return operations.source().load(List.of(key)).get(key);
  }
}
