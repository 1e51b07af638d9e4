package dev.shoal.jcache;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An entry as the fleet holds it.
 *
 * @param bytes the time of expiry, then the value, and then the stamp of the cache's guard
 * @param value null if the cache has been cleared since, or if this release cannot read it
 */
@SuppressWarnings("ArrayRecordComponent") // The bytes are never changed, nor compared as a record.
record StoredEntry<V>(byte[] bytes, @Nullable V value) {
  static final long NEVER = Long.MAX_VALUE;

  /** The expiry time, in Unix milliseconds. */
  long expiresAtMillis() {
    return bytes.length < Long.BYTES ? 0 : ByteBuffer.wrap(bytes).getLong();
  }

  StoredEntry<V> until(long expiresAt) {
    return new StoredEntry<>(ByteBuffer.wrap(bytes.clone()).putLong(expiresAt).array(), value);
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
