package dev.shoal.protocol.values;

/**
 * The meaning that the Redis front end gives to a value's flags. The store keeps only an expiry in
 * whole seconds and 32 bits of flags with a value, so the flags carry what else Redis needs:
 * whether the value is a hash, and how many milliseconds before that second it expires. The top 21
 * bits are then a fixed marker. A string that never expires has no flags at all.
 */
public final class RedisValueFlags {
  private static final int MARKER = 0xd3a5_c800;
  private static final int HASH = 1 << 10;
  private static final int MILLIS_MASK = HASH - 1;

  private RedisValueFlags() {}

  public static int of(boolean isHash, int millisEarly) {
    return isHash || millisEarly != 0 ? MARKER | (isHash ? HASH : 0) | millisEarly : 0;
  }

  public static boolean isHash(int flags) {
    return (flags & ~MILLIS_MASK) == (MARKER | HASH);
  }

  /** Returns the flags that a memcached client sees. A string from a Redis client has none. */
  public static int forMemcached(int flags) {
    return (flags & ~MILLIS_MASK) == MARKER ? 0 : flags;
  }

  /** Returns whether the flags are those of a memcached or gRPC client, which must be kept. */
  public static boolean areForeign(int flags) {
    return flags != 0 && !isMarked(flags);
  }

  /** Returns the flags of a value whose expiry is being replaced by a whole second. */
  public static int withoutMillis(int flags) {
    return isMarked(flags) ? of(isHash(flags), 0) : flags;
  }

  /** Returns the Unix time in milliseconds after which the value is gone, or 0 for never. */
  public static long expiryMillis(int flags, int expiresAt) {
    int millisEarly = isMarked(flags) ? flags & MILLIS_MASK : 0;
    return expiresAt == 0 ? 0 : Integer.toUnsignedLong(expiresAt) * 1000 - millisEarly;
  }

  public static boolean hasExpired(int flags, int expiresAt, long nowMillis) {
    return expiresAt != 0 && nowMillis >= expiryMillis(flags, expiresAt);
  }

  private static boolean isMarked(int flags) {
    return (flags & ~(HASH | MILLIS_MASK)) == MARKER;
  }
}
