package dev.shoal.client;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Value;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How one cache's keys and values look in the fleet. */
record Encoding<K, V>(String name, Codec<K> keys, Codec<V> values, @Nullable Duration lifetime) {
  private static final long LAST_SECOND = 0xffff_ffffL;

  ByteString key(K key) {
    ByteString bytes =
        ByteString.copyFromUtf8(name + ':').concat(ByteString.copyFrom(keys.encode(key)));
    Limits.check("a key", bytes.size(), Limits.KEY_BYTES, "bytes");
    return bytes;
  }

  Value value(V value) {
    Value.Builder encoded = Value.newBuilder().setData(ByteString.copyFrom(values.encode(value)));
    if (lifetime != null) {
      long seconds = Math.min(lifetime.toSeconds(), LAST_SECOND);
      encoded.setExpiresAt((int) Math.min(Instant.now().getEpochSecond() + seconds, LAST_SECOND));
    }
    return encoded.build();
  }

  V decode(Value value) {
    return values.decode(value.getData().toByteArray());
  }
}
