package dev.shoal.protocol.memcached;

import com.google.protobuf.ByteString;
import dev.shoal.protocol.cache.Limits;
import java.util.List;

/** What a memcached client asked for. */
sealed interface Command {
  record Get(List<ByteString> keys, boolean withVersions) implements Command {}

  /** Sets the expiry of each key, and reads it. */
  record GetAndTouch(Get get, long expiry) implements Command {}

  enum Mode {
    SET,
    ADD,
    REPLACE,
    APPEND,
    PREPEND,
    CAS
  }

  /**
   * @param expiry as sent: 0 for never, seconds from now up to 30 days, or else a Unix time
   * @param version for {@link Mode#CAS}
   */
  record Store(Mode mode, ByteString key, int flags, long expiry, long version, ByteString data)
      implements Command {
    Store with(ByteString block) {
      return new Store(mode, key, flags, expiry, version, block);
    }
  }

  /** {@code amount} is unsigned. */
  record Increment(ByteString key, long amount, boolean down) implements Command {}

  record Touch(ByteString key, long expiry) implements Command {}

  record FlushAll() implements Command {}

  record Stats() implements Command {}

  /** The command, with no reply whatever comes of it. */
  record Quiet(Command command) implements Command {}

  record Delete(ByteString key) implements Command {}

  /** A set that is too large. As in memcached the old value goes, since it is now out of date. */
  record OversizedSet(ByteString key) implements Command {}

  /** A command, or a mistake, whose answer does not depend on the cache. */
  record Answer(String line) implements Command {
    static final Answer TOO_LARGE =
        new Answer(
            "SERVER_ERROR object too large for cache: the limit is "
                + Limits.VALUE_BYTES
                + " bytes");
  }

  /** Ends the connection, after {@code line} if it is not empty. */
  record Close(String line) implements Command {}
}
