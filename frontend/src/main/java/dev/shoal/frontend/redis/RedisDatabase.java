package dev.shoal.frontend.redis;

import com.google.protobuf.ByteString;
import dev.shoal.protocol.limits.CacheApiLimits;

/**
 * One of the key spaces that {@code SELECT} chooses among. Database 0 has the fleet's own keys.
 * Each other one puts a prefix before its keys, which database 0 may not use.
 */
record RedisDatabase(int number, ByteString prefix) {
  static final int COUNT = 16;
  static final RedisDatabase FIRST = new RedisDatabase(0, ByteString.EMPTY);

  private static final ByteString RESERVED = ByteString.copyFromUtf8("\0redis-db");

  static RedisDatabase numbered(long number) {
    if (number < 0 || number >= COUNT) {
      throw new RedisException("ERR DB index is out of range");
    }
    return number == 0
        ? FIRST
        : new RedisDatabase(
            (int) number, ByteString.copyFromUtf8(RESERVED.toStringUtf8() + number + ":"));
  }

  /** Returns the fleet's key for a client's, or throws if it cannot have one. */
  ByteString fleetKey(ByteString key) {
    int maxBytes = CacheApiLimits.KEY_BYTES - prefix.size();
    if (key.isEmpty()) {
      throw new RedisException("ERR a key cannot be empty");
    } else if (key.size() > maxBytes) {
      throw new RedisException(
          "ERR a key of " + key.size() + " bytes is over the limit of " + maxBytes);
    } else if (number == 0 && key.startsWith(RESERVED)) {
      throw new RedisException(
          "ERR keys that begin with \\x00redis-db are those of the other databases");
    }
    return prefix.concat(key);
  }

  boolean contains(ByteString fleetKey) {
    return number == 0 ? !fleetKey.startsWith(RESERVED) : fleetKey.startsWith(prefix);
  }

  ByteString clientKey(ByteString fleetKey) {
    return fleetKey.substring(prefix.size());
  }
}
