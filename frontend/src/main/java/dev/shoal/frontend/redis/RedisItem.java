package dev.shoal.frontend.redis;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Value;
import dev.shoal.protocol.values.RedisValueFlags;
import org.jspecify.annotations.Nullable;

/** A value as Redis commands see it: a string or a hash, with an expiry in milliseconds. */
record RedisItem(Value value) {
  static final long NEVER = 0;

  /** The store's expiry is an unsigned 32-bit number of seconds. */
  private static final long MAX_EXPIRY_MILLIS = 0xffff_ffffL * 1000;

  /** Returns null if the key is absent, or has expired by less than the store can tell. */
  static @Nullable RedisItem of(GetResult read, long nowMillis) {
    RedisItem item = new RedisItem(read.getValue());
    return read.hasValue() && !item.hasExpired(nowMillis) ? item : null;
  }

  static RedisItem ofString(ByteString data) {
    return new RedisItem(Value.newBuilder().setData(data).build());
  }

  static RedisItem emptyHash() {
    return new RedisItem(Value.newBuilder().setFlags(RedisValueFlags.of(true, 0)).build());
  }

  /** Returns null for an absent key, and throws for a hash. */
  static @Nullable ByteString stringOf(@Nullable RedisItem item) {
    if (item != null && item.isHash()) {
      throw RedisException.wrongType();
    }
    return item == null ? null : item.value.getData();
  }

  static String typeOf(int flags) {
    return RedisValueFlags.isHash(flags) ? "hash" : "string";
  }

  boolean isHash() {
    return RedisValueFlags.isHash(value.getFlags());
  }

  /** Returns a Unix time, or {@link #NEVER}. */
  long expiryMillis() {
    return RedisValueFlags.expiryMillis(value.getFlags(), value.getExpiresAt());
  }

  boolean hasExpired(long nowMillis) {
    return RedisValueFlags.hasExpired(value.getFlags(), value.getExpiresAt(), nowMillis);
  }

  RedisItem withData(ByteString data) {
    return new RedisItem(value.toBuilder().setData(data).build());
  }

  /**
   * A value with another protocol's flags has no room for milliseconds, so its expiry is rounded
   * up.
   */
  RedisItem expiringAt(long expiryMillis) {
    long millis = Math.min(expiryMillis, MAX_EXPIRY_MILLIS);
    long second = Math.ceilDiv(millis, 1000);
    int flags =
        RedisValueFlags.areForeign(value.getFlags())
            ? value.getFlags()
            : RedisValueFlags.of(isHash(), (int) (second * 1000 - millis));
    return new RedisItem(value.toBuilder().setFlags(flags).setExpiresAt((int) second).build());
  }
}
