package dev.shoal.jcache;

import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.cache.processor.MutableEntry;
import org.jspecify.annotations.Nullable;

/**
 * A working copy of an entry for one attempt at an operation. It records what the operation did to
 * it, and {@link WriteOperations} then applies that to the fleet.
 */
final class DraftEntry<K, V> implements MutableEntry<K, V> {
  enum Intent {
    NONE,
    ACCESS,
    LOAD,
    SET,
    REMOVE
  }

  private final K key;
  private final @Nullable V original;
  private final Supplier<@Nullable V> loader;
  private final Consumer<V> check;
  private @Nullable V value;
  private Intent intent = Intent.NONE;

  DraftEntry(K key, @Nullable V original, Supplier<@Nullable V> loader, Consumer<V> check) {
    this.key = key;
    this.original = original;
    this.loader = loader;
    this.check = check;
    value = original;
  }

  Intent intent() {
    return intent;
  }

  /** The value, without counting as an access and without loading. */
  @Nullable V peek() {
    return value;
  }

  /**
   * Sets the value, or removes it if {@code next} is null, and returns the value that it replaces.
   */
  @Nullable V swap(@Nullable V next) {
    V before = value;
    value = next;
    intent = next == null ? Intent.REMOVE : Intent.SET;
    return before;
  }

  /** Swaps if the value is {@code expected}. Finding another counts as an access. */
  boolean swapIf(V expected, @Nullable V next) {
    if (value == null) {
      return false;
    }
    intent = Intent.ACCESS;
    if (!Objects.deepEquals(value, expected)) {
      return false;
    }
    swap(next);
    return true;
  }

  @Override
  public boolean exists() {
    return value != null;
  }

  @Override
  public @Nullable V getValue() {
    if (intent == Intent.NONE && value != null) {
      intent = Intent.ACCESS;
    } else if (intent == Intent.NONE) {
      value = loader.get();
      intent = value == null ? Intent.NONE : Intent.LOAD;
    }
    return value;
  }

  @Override
  public void setValue(V next) {
    check.accept(next);
    swap(next);
  }

  @Override
  public void remove() {
    boolean undoesCreation = original == null && value != null;
    value = null;
    intent = undoesCreation ? Intent.NONE : Intent.REMOVE;
  }

  @Override
  public K getKey() {
    return key;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrapper.as(type, this);
  }
}
