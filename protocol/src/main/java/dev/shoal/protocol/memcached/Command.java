package dev.shoal.protocol.memcached;

import com.google.protobuf.ByteString;
import java.util.List;

/** What a memcached client asked for. */
sealed interface Command {
  record Get(List<ByteString> keys, boolean withVersions) implements Command {}

  /**
   * @param expiry as sent: 0 for never, seconds from now up to 30 days, or else a Unix time
   */
  record Set(ByteString key, int flags, long expiry, ByteString data, boolean quiet)
      implements Command {}

  record Delete(ByteString key, boolean quiet) implements Command {}

  /** A set that is too large. As in memcached the old value goes, since it is now out of date. */
  record OversizedSet(ByteString key, boolean quiet) implements Command {}

  /** A command, or a mistake, whose answer does not depend on the cache. */
  record Answer(String line) implements Command {}

  /** Ends the connection, after {@code line} if it is not empty. */
  record Close(String line) implements Command {}
}
