package dev.shoal.frontend.memcached;

import com.google.protobuf.ByteString;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.List;
import java.util.SequencedMap;

/** What a memcached client asked for. */
sealed interface MemcachedCommand {
  record Get(List<ByteString> keys, boolean withVersions) implements MemcachedCommand {}

  /** Sets the expiry of each key, and reads it. */
  record GetAndTouch(Get get, long expiry) implements MemcachedCommand {}

  /** A command whose line is followed by a block of data. */
  sealed interface WithData extends MemcachedCommand {
    MemcachedCommand with(ByteString block);
  }

  /**
   * @param verb mg, ms, md or ma; only ms has data
   * @param flags each with its token, which is well formed
   */
  record Meta(
      String verb, ByteString key, SequencedMap<Character, ByteString> flags, ByteString data)
      implements WithData {
    @Override
    public Meta with(ByteString block) {
      return new Meta(verb, key, flags, block);
    }

    boolean has(char flag) {
      return flags.containsKey(flag);
    }

    long number(char flag, long otherwise) {
      ByteString token = flags.get(flag);
      if (token == null) {
        return otherwise;
      }
      String digits = token.toStringUtf8();
      return digits.startsWith("-") ? Long.parseLong(digits) : Long.parseUnsignedLong(digits);
    }

    char mode(char otherwise) {
      ByteString token = flags.get('M');
      return token == null ? otherwise : Character.toUpperCase((char) token.byteAt(0));
    }
  }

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
      implements WithData {
    @Override
    public Store with(ByteString block) {
      return new Store(mode, key, flags, expiry, version, block);
    }
  }

  /** {@code amount} is unsigned. */
  record Increment(ByteString key, long amount, boolean down) implements MemcachedCommand {}

  record Touch(ByteString key, long expiry) implements MemcachedCommand {}

  record FlushAll() implements MemcachedCommand {}

  record Stats() implements MemcachedCommand {}

  /** The command, with no reply whatever comes of it. */
  record Quiet(MemcachedCommand command) implements MemcachedCommand {}

  record Delete(ByteString key) implements MemcachedCommand {}

  /** A set that is too large. As in memcached the old value goes, since it is now out of date. */
  record OversizedSet(ByteString key) implements MemcachedCommand {}

  /** A command, or a mistake, whose answer does not depend on the cache. */
  record Answer(String line) implements MemcachedCommand {
    static final Answer TOO_LARGE =
        new Answer(
            "SERVER_ERROR object too large for cache: the limit is "
                + CacheApiLimits.VALUE_BYTES
                + " bytes");
  }

  /** Ends the connection, after {@code line} if it is not empty. */
  record Close(String line) implements MemcachedCommand {}
}
