package dev.shoal.client;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.cache.v1.Value;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Converts one cache's keys and values to and from the form that the fleet stores. A key in the
 * fleet is the cache's name, a colon, and the encoded key.
 */
record CacheEncoding<K, V>(
    String name, ByteString prefix, Codec<K> keys, Codec<V> values, @Nullable Duration lifetime) {
  /** The API carries an expiry time as an unsigned 32-bit count of Unix seconds. */
  private static final long MAX_EXPIRY_SECONDS = 0xffff_ffffL;

  CacheEncoding(String name, Codec<K> keys, Codec<V> values, @Nullable Duration lifetime) {
    this(name, ByteString.copyFromUtf8(name + ':'), keys, values, lifetime);
  }

  ByteString key(K key) {
    byte[] own = keys.encode(key);
    byte[] whole = new byte[prefix.size() + own.length];
    ClientLimits.check("a key", whole.length, ClientLimits.KEY_BYTES, "bytes");
    prefix.copyTo(whole, 0);
    System.arraycopy(own, 0, whole, prefix.size(), own.length);
    return UnsafeByteOperations.unsafeWrap(whole);
  }

  Value value(V value) {
    Value.Builder encoded = Value.newBuilder().setData(ByteString.copyFrom(values.encode(value)));
    if (lifetime != null) {
      long seconds = Math.min(lifetime.toSeconds(), MAX_EXPIRY_SECONDS);
      encoded.setExpiresAt(
          (int) Math.min(Instant.now().getEpochSecond() + seconds, MAX_EXPIRY_SECONDS));
    }
    return encoded.build();
  }

  V decode(Value value) {
    return values.decode(value.getData().toByteArray());
  }
}
