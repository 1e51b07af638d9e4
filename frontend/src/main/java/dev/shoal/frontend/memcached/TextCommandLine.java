package dev.shoal.frontend.memcached;

import com.google.common.primitives.Longs;
import com.google.protobuf.ByteString;
import dev.shoal.memory.KeyHash;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The parsed first line of a command. As in memcached only a space ends a word, because real
 * clients send control characters in keys.
 *
 * @param command the command; a {@link MemcachedCommand.WithData} does not have its data yet
 * @param dataLength the length of the data block that follows, even if the command is refused
 */
record TextCommandLine(MemcachedCommand command, long dataLength, boolean quiet) {
  static final long NO_DATA = -1;
  private static final int MAX_SAFE_DIGITS = 18;

  private static final ByteString NOREPLY = ByteString.copyFromUtf8("noreply");
  private static final ByteString HTTP = ByteString.copyFromUtf8("HTTP/");
  private static final MemcachedCommand BAD_EXPIRY = clientError("invalid exptime argument");
  static final MemcachedCommand UNKNOWN = new MemcachedCommand.FixedReply("ERROR");
  static final MemcachedCommand BAD_FORMAT = clientError("bad command line format");
  private static final MemcachedCommand LONG_KEY =
      clientError("key is over the limit of " + CacheApiLimits.MEMCACHED_KEY_BYTES + " bytes");

  static TextCommandLine parse(byte[] line) {
    List<ByteString> words = words(line);
    String name = words.isEmpty() ? "" : words.getFirst().toStringUtf8();
    List<ByteString> all = words.subList(Math.min(1, words.size()), words.size());
    // A key may itself be "noreply".
    int keys = name.equals("flush_all") || name.equals("verbosity") ? 0 : 1;
    boolean quiet = all.size() > keys && all.getLast().equals(NOREPLY);
    List<ByteString> arguments = quiet ? all.subList(0, all.size() - 1) : all;
    return switch (name) {
      case "get", "gets" -> withoutData(get(all, name.endsWith("s")));
      case "gat", "gats" -> withoutData(getAndTouch(all, name.endsWith("s")));
      case "set" -> store(MemcachedCommand.Mode.SET, arguments, quiet);
      case "add", "replace", "append", "prepend", "cas" ->
          store(MemcachedCommand.Mode.valueOf(name.toUpperCase(Locale.ROOT)), arguments, quiet);
      case "delete" -> new TextCommandLine(delete(arguments), NO_DATA, quiet);
      case "incr", "decr" ->
          new TextCommandLine(increment(arguments, name.equals("decr")), NO_DATA, quiet);
      case "touch" -> new TextCommandLine(touch(arguments), NO_DATA, quiet);
      case "flush_all" -> new TextCommandLine(flushAll(arguments), NO_DATA, quiet);
      case "verbosity" -> new TextCommandLine(verbosity(arguments), NO_DATA, quiet);
      case "mg", "ms", "md", "ma" -> MetaCommandLine.parse(name, all);
      case "mn" -> withoutData(new MemcachedCommand.FixedReply("MN"));
      case "stats" ->
          withoutData(
              new MemcachedCommand.Stats(all.isEmpty() ? "" : all.getFirst().toStringUtf8()));
      case "version" ->
          withoutData(new MemcachedCommand.FixedReply("VERSION " + MemcachedStats.VERSION));
      case "quit" -> withoutData(new MemcachedCommand.Close(""));
      // The body of an HTTP request must not run as commands, as any web page can send one here.
      default ->
          withoutData(
              !all.isEmpty() && all.getLast().startsWith(HTTP)
                  ? new MemcachedCommand.Close("")
                  : UNKNOWN);
    };
  }

  MemcachedCommand quietIfAsked(MemcachedCommand whole) {
    return quiet ? new MemcachedCommand.Quiet(whole) : whole;
  }

  static TextCommandLine withoutData(MemcachedCommand command) {
    return new TextCommandLine(command, NO_DATA, false);
  }

  private static List<ByteString> words(byte[] line) {
    int end = line.length > 0 && line[line.length - 1] == '\r' ? line.length - 1 : line.length;
    List<ByteString> words = new ArrayList<>();
    int start = 0;
    // Splitting stops just past the largest batch, which is enough to refuse the command.
    while (start < end && words.size() <= CacheApiLimits.BATCH_KEYS + 2) {
      int space = KeyHash.indexOf(line, ' ', start, end);
      int wordEnd = space < 0 ? end : space;
      if (wordEnd > start) {
        words.add(ByteString.copyFrom(line, start, wordEnd - start));
      }
      start = wordEnd + 1;
    }
    return words;
  }

  private static MemcachedCommand get(List<ByteString> keys, boolean withVersions) {
    if (keys.isEmpty()) {
      return UNKNOWN;
    }
    if (keys.size() > CacheApiLimits.BATCH_KEYS) {
      return clientError("get is over the limit of " + CacheApiLimits.BATCH_KEYS + " keys");
    }
    for (ByteString key : keys) {
      if (isTooLong(key)) {
        return LONG_KEY;
      }
    }
    return new MemcachedCommand.Get(keys, withVersions);
  }

  private static MemcachedCommand getAndTouch(List<ByteString> arguments, boolean withVersions) {
    if (arguments.isEmpty()) {
      return UNKNOWN;
    }
    Long expiry = parseSigned(arguments.getFirst());
    MemcachedCommand read = get(arguments.subList(1, arguments.size()), withVersions);
    if (!(read instanceof MemcachedCommand.Get get)) {
      return read;
    }
    return expiry == null ? BAD_EXPIRY : new MemcachedCommand.GetAndTouch(get, expiry);
  }

  private static TextCommandLine store(
      MemcachedCommand.Mode mode, List<ByteString> arguments, boolean quiet) {
    Long length = arguments.size() < 4 ? null : parseSigned(arguments.get(3));
    if (length == null || length < 0 || length > Integer.MAX_VALUE) {
      return new TextCommandLine(arguments.size() < 4 ? UNKNOWN : BAD_FORMAT, NO_DATA, quiet);
    }
    return new TextCommandLine(store(mode, arguments, length), length, quiet);
  }

  private static MemcachedCommand store(
      MemcachedCommand.Mode mode, List<ByteString> arguments, long length) {
    boolean cas = mode == MemcachedCommand.Mode.CAS;
    if (arguments.size() != (cas ? 5 : 4)) {
      return BAD_FORMAT;
    }
    ByteString key = arguments.getFirst();
    Long flags = parseUnsigned(arguments.get(1));
    Long expiry = parseSigned(arguments.get(2));
    Long version = cas ? parseUnsigned(arguments.get(4)) : Long.valueOf(0);
    if (flags == null || flags >>> Integer.SIZE != 0 || expiry == null || version == null) {
      return BAD_FORMAT;
    }
    if (length > CacheApiLimits.VALUE_BYTES) {
      return ifKeyFits(
          key,
          mode == MemcachedCommand.Mode.SET
              ? new MemcachedCommand.OversizedSet(key)
              : MemcachedCommand.FixedReply.TOO_LARGE);
    }
    return ifKeyFits(
        key,
        new MemcachedCommand.Store(mode, key, flags.intValue(), expiry, version, ByteString.EMPTY));
  }

  private static MemcachedCommand delete(List<ByteString> arguments) {
    if (arguments.isEmpty() || arguments.size() > 2) {
      return UNKNOWN;
    }
    // Old clients send a hold time, which must be 0.
    return arguments.size() == 2 && !isZero(arguments.get(1))
        ? BAD_FORMAT
        : ifKeyFits(arguments.getFirst(), new MemcachedCommand.Delete(arguments.getFirst()));
  }

  private static MemcachedCommand increment(List<ByteString> arguments, boolean down) {
    if (arguments.size() != 2) {
      return UNKNOWN;
    }
    Long amount = parseUnsigned(arguments.get(1));
    return amount == null
        ? clientError("invalid numeric delta argument")
        : ifKeyFits(
            arguments.getFirst(),
            new MemcachedCommand.Increment(arguments.getFirst(), amount, down));
  }

  private static MemcachedCommand touch(List<ByteString> arguments) {
    if (arguments.size() != 2) {
      return UNKNOWN;
    }
    Long expiry = parseSigned(arguments.get(1));
    return expiry == null
        ? BAD_EXPIRY
        : ifKeyFits(arguments.getFirst(), new MemcachedCommand.Touch(arguments.getFirst(), expiry));
  }

  private static MemcachedCommand flushAll(List<ByteString> arguments) {
    Long expiry = arguments.isEmpty() ? Long.valueOf(0) : parseSigned(arguments.getFirst());
    if (arguments.size() > 1) {
      return UNKNOWN;
    }
    return expiry == null ? BAD_EXPIRY : new MemcachedCommand.FlushAll(expiry);
  }

  private static MemcachedCommand verbosity(List<ByteString> arguments) {
    if (arguments.size() != 1) {
      return UNKNOWN;
    }
    return parseUnsigned(arguments.getFirst()) == null
        ? BAD_FORMAT
        : new MemcachedCommand.FixedReply("OK");
  }

  static MemcachedCommand ifKeyFits(ByteString key, MemcachedCommand command) {
    return isTooLong(key) ? LONG_KEY : command;
  }

  private static boolean isTooLong(ByteString key) {
    return key.size() > CacheApiLimits.MEMCACHED_KEY_BYTES;
  }

  private static boolean isZero(ByteString word) {
    return Long.valueOf(0).equals(parseSigned(word));
  }

  static @Nullable Long parseSigned(ByteString word) {
    long small = parseSmall(word);
    return small >= 0 ? Long.valueOf(small) : Longs.tryParse(word.toStringUtf8());
  }

  static @Nullable Long parseUnsigned(ByteString word) {
    long small = parseSmall(word);
    try {
      return small >= 0 ? small : Long.parseUnsignedLong(word.toStringUtf8());
    } catch (NumberFormatException e) {
      return null;
    }
  }

  /**
   * Parses the usual number, which has only digits and too few of them to overflow. Returns -1 for
   * any other word.
   */
  private static long parseSmall(ByteString word) {
    long number = word.isEmpty() || word.size() > MAX_SAFE_DIGITS ? -1 : 0;
    for (int i = 0; i < word.size() && number >= 0; i++) {
      int digit = word.byteAt(i) - '0';
      number = digit < 0 || digit > 9 ? -1 : number * 10 + digit;
    }
    return number;
  }

  static MemcachedCommand clientError(String message) {
    return new MemcachedCommand.FixedReply("CLIENT_ERROR " + message);
  }
}
