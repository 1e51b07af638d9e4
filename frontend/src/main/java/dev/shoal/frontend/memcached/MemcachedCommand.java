package dev.shoal.frontend.memcached;

import com.google.protobuf.ByteString;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.List;
import java.util.SequencedMap;

/** A parsed memcached command. */
sealed interface MemcachedCommand {
  record Get(List<ByteString> keys, boolean withVersions) implements MemcachedCommand {}

  /** Sets the expiry of each key, and reads it. */
  record GetAndTouch(Get get, long expiry) implements MemcachedCommand {}

  /** A command whose line is followed by a block of data. */
  sealed interface WithData extends MemcachedCommand {
    MemcachedCommand with(ByteString block);
  }

  /**
   * A meta command.
   *
   * @param verb mg, ms, md or ma; only ms has data
   * @param flags each flag letter with its token, which the parser has already validated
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
   * A storage command.
   *
   * @param expiry as the client sent it: 0 for never, seconds from now up to 30 days, or else a
   *     Unix time
   * @param version the expected version, for {@link Mode#CAS}, or for an append or a prepend if it
   *     is not 0
   */
  record Store(Mode mode, ByteString key, int flags, long expiry, long version, ByteString data)
      implements WithData {
    @Override
    public Store with(ByteString block) {
      return new Store(mode, key, flags, expiry, version, block);
    }
  }

  /** An {@code incr} or {@code decr}. {@code amount} is unsigned. */
  record Increment(ByteString key, long amount, boolean down) implements MemcachedCommand {}

  record Touch(ByteString key, long expiry) implements MemcachedCommand {}

  /** Empties the cache at the time that {@code expiry} names, or at once if it is 0. */
  record FlushAll(long expiry) implements MemcachedCommand {}

  /** Asks for a group of figures, or for the general ones if {@code group} is empty. */
  record Stats(String group) implements MemcachedCommand {}

  /** A command with {@code noreply}: it is run, and nothing is sent whatever its result. */
  record Quiet(MemcachedCommand command) implements MemcachedCommand {}

  record Delete(ByteString key) implements MemcachedCommand {}

  /**
   * A set whose value is too large. As in memcached it deletes the old value, which is now out of
   * date.
   */
  record OversizedSet(ByteString key) implements MemcachedCommand {}

  /** A command, or a client's error, whose reply does not depend on the cache. */
  record FixedReply(String line) implements MemcachedCommand {
    static final FixedReply TOO_LARGE =
        new FixedReply(
            "SERVER_ERROR object too large for cache: the limit is "
                + CacheApiLimits.VALUE_BYTES
                + " bytes");
  }

  /** Ends the connection, after {@code line} if it is not empty. */
  record Close(String line) implements MemcachedCommand {}
}
