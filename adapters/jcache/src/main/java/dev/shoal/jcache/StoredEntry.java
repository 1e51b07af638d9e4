package dev.shoal.jcache;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An entry as the fleet holds it.
 *
 * @param bytes the time of expiry, then the value, then the key if the entry's name does not tell
 *     it, and then the stamp of the cache's guard
 * @param value null if the cache has been cleared since, or if this release cannot read it
 */
@SuppressWarnings("ArrayRecordComponent") // The bytes are never changed, nor compared as a record.
record StoredEntry<V>(byte[] bytes, @Nullable V value) {
  static final long NEVER = Long.MAX_VALUE;

  /** The expiry time, in Unix milliseconds. */
  long expiresAtMillis() {
    return bytes.length < Long.BYTES ? 0 : ByteBuffer.wrap(bytes).getLong();
  }

  StoredEntry<V> until(long expiresAtMillis) {
    return new StoredEntry<>(
        ByteBuffer.wrap(bytes.clone()).putLong(expiresAtMillis).array(), value);
  }

  /** Puts a serialized key and its length before the stamp, unless they are there already. */
  StoredEntry<V> withKey(byte[] key) {
    if (Arrays.equals(key, keyIn(bytes))) {
      return this;
    }
    int stamp = bytes.length - Long.BYTES;
    ByteBuffer longer = ByteBuffer.allocate(bytes.length + key.length + Integer.BYTES);
    longer.put(bytes, 0, stamp).put(key).putInt(key.length).put(bytes, stamp, Long.BYTES);
    return new StoredEntry<>(longer.array(), value);
  }

  /** Returns what {@link #withKey} added. For any other entry the result is null or meaningless. */
  static byte @Nullable [] keyIn(byte[] bytes) {
    int end = bytes.length - Long.BYTES - Integer.BYTES;
    int length = end < 0 ? -1 : ByteBuffer.wrap(bytes).getInt(end);
    return length < 0 || length > end ? null : Arrays.copyOfRange(bytes, end - length, end);
  }

  byte[] withoutStamp() {
    return Arrays.copyOf(bytes, bytes.length - Long.BYTES);
  }

  boolean isExpired() {
    return expiresAtMillis() <= System.currentTimeMillis();
  }

  @Nullable V liveValue() {
    return isExpired() ? null : value;
  }
}
