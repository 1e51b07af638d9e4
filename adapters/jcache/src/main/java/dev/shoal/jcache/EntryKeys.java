package dev.shoal.jcache;

import dev.shoal.client.Codec;
import dev.shoal.client.guard.BinaryKey;
import dev.shoal.client.guard.CanonicalKey;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Turns a cache's keys into the fleet's, so that equal keys are one key in every process. */
final class EntryKeys {
  /**
   * A key in both of its forms.
   *
   * @param serialized the key itself, which is also its name to the first release
   * @param renamed whether {@code name} is not made from {@code serialized}
   */
  @SuppressWarnings(
      "ArrayRecordComponent") // The bytes are never changed, nor compared as a record.
  record Encoded(BinaryKey name, byte[] serialized, boolean renamed) {
    /** Adds the key to an entry whose name cannot be decoded, so that iteration can find it. */
    <V> StoredEntry<V> addTo(StoredEntry<V> entry) {
      return Arrays.equals(name.toBytes(), serialized) ? entry : entry.withKey(serialized);
    }
  }

  private final Codec<Object> codec;
  private final Set<Field> fieldsThatEqualsCompares = ConcurrentHashMap.newKeySet();

  EntryKeys(Codec<Object> codec) {
    this.codec = codec;
  }

  /** Throws, naming the class, if the key cannot be used. */
  Encoded encode(Object key) {
    byte[] serialized = codec.encode(key);
    CanonicalKey canonical = new CanonicalKey(key);
    canonical.partsWithOwnEquals().forEach(this::requireEqualsComparesEachField);
    return canonical.serializesAlike()
        ? new Encoded(new BinaryKey(serialized), serialized, false)
        : new Encoded(canonical.toBinaryKey(), serialized, true);
  }

  /**
   * Returns the key that the bytes are the serial form of, if it has this name, and otherwise null.
   */
  @Nullable Object decode(byte @Nullable [] serialized, BinaryKey name) {
    try {
      Object key = serialized == null ? null : codec.decode(serialized);
      return key != null && encode(key).name().equals(name) ? key : null;
    } catch (IllegalArgumentException notAKey) {
      return null;
    }
  }

  /**
   * Changes each field in a copy of the part, to see that the copy is then no longer equal. A field
   * that {@code equals} ignores would give equal keys different entries.
   */
  private void requireEqualsComparesEachField(Object part) {
    if (part.getClass().isRecord()) {
      return;
    }
    for (Field field : CanonicalKey.fieldsOf(part.getClass())) {
      if (!fieldsThatEqualsCompares.contains(field) && isIgnoredByEquals(field, part)) {
        throw new CacheException(
            "%s cannot be a key, as its equals ignores the field %s. Make that field transient"
                .formatted(part.getClass().getName(), field.getName()));
      }
    }
  }

  private boolean isIgnoredByEquals(Field field, Object part) {
    try {
      Object value = field.get(part);
      // A null cannot be changed without a value of the field's type, so another key must tell.
      if (value == null) {
        return false;
      }
      Object copy = codec.decode(codec.encode(part));
      field.set(copy, field.getType().isPrimitive() ? anotherPrimitive(value) : null);
      if (part.equals(copy)) {
        return true;
      }
    } catch (IllegalAccessException | RuntimeException expected) {
      // An equals that fails on the changed field does read it.
    }
    fieldsThatEqualsCompares.add(field);
    return false;
  }

  private static Object anotherPrimitive(Object value) {
    if (value instanceof Boolean truth) {
      return !truth;
    } else if (value instanceof Character letter) {
      return (char) (letter + 1);
    }
    // Reflection widens a byte to each of the other types.
    return (byte) (((Number) value).doubleValue() == 0 ? 1 : 0);
  }
}
