package dev.shoal.protocol.memcached;

import com.google.common.primitives.Longs;
import com.google.protobuf.ByteString;
import dev.shoal.protocol.cache.Limits;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The first line of a command. Only a space ends a word, as in memcached: real clients send control
 * characters in keys.
 *
 * @param command a {@link Command.WithData} still lacks its data
 * @param dataLength of the block that follows, also where the command is refused
 */
record CommandLine(Command command, long dataLength, boolean quiet) {
  static final long NO_DATA = -1;

  private static final ByteString NOREPLY = ByteString.copyFromUtf8("noreply");
  static final Command UNKNOWN = new Command.Answer("ERROR");
  static final Command BAD_FORMAT = clientError("bad command line format");
  private static final Command LONG_KEY =
      clientError("key is over the limit of " + Limits.MEMCACHED_KEY_BYTES + " bytes");

  static CommandLine parse(byte[] line) {
    List<ByteString> words = words(line);
    String name = words.isEmpty() ? "" : words.getFirst().toStringUtf8();
    List<ByteString> all = words.subList(Math.min(1, words.size()), words.size());
    // A key may itself be "noreply".
    int keys = name.equals("flush_all") || name.equals("verbosity") ? 0 : 1;
    boolean quiet = all.size() > keys && all.getLast().equals(NOREPLY);
    List<ByteString> arguments = quiet ? all.subList(0, all.size() - 1) : all;
    return switch (name) {
      case "get", "gets" -> loud(get(all, name.endsWith("s")));
      case "gat", "gats" -> loud(getAndTouch(all, name.endsWith("s")));
      case "set", "add", "replace", "append", "prepend", "cas" ->
          store(Command.Mode.valueOf(name.toUpperCase(Locale.ROOT)), arguments, quiet);
      case "delete" -> new CommandLine(delete(arguments), NO_DATA, quiet);
      case "incr", "decr" ->
          new CommandLine(increment(arguments, name.equals("decr")), NO_DATA, quiet);
      case "touch" -> new CommandLine(touch(arguments), NO_DATA, quiet);
      case "flush_all" -> new CommandLine(flushAll(arguments), NO_DATA, quiet);
      case "verbosity" ->
          new CommandLine(
              arguments.size() == 1 ? new Command.Answer("OK") : UNKNOWN, NO_DATA, quiet);
      case "mg", "ms", "md", "ma" -> MetaLine.parse(name, all);
      case "mn" -> loud(new Command.Answer("MN"));
      case "stats" -> loud(all.isEmpty() ? new Command.Stats() : UNKNOWN);
      case "version" -> loud(new Command.Answer("VERSION " + CommandRunner.VERSION));
      case "quit" -> loud(new Command.Close(""));
      default -> loud(UNKNOWN);
    };
  }

  Command quietIfAsked(Command whole) {
    return quiet ? new Command.Quiet(whole) : whole;
  }

  static CommandLine loud(Command command) {
    return new CommandLine(command, NO_DATA, false);
  }

  private static List<ByteString> words(byte[] line) {
    int end = line.length > 0 && line[line.length - 1] == '\r' ? line.length - 1 : line.length;
    List<ByteString> words = new ArrayList<>();
    int start = 0;
    // Words past the largest batch are not needed to refuse it.
    for (int i = 0; i <= end && words.size() <= Limits.BATCH_KEYS + 2; i++) {
      if (i == end || line[i] == ' ') {
        if (i > start) {
          words.add(ByteString.copyFrom(line, start, i - start));
        }
        start = i + 1;
      }
    }
    return words;
  }

  private static Command get(List<ByteString> keys, boolean withVersions) {
    if (keys.isEmpty()) {
      return UNKNOWN;
    }
    if (keys.size() > Limits.BATCH_KEYS) {
      return clientError("get is over the limit of " + Limits.BATCH_KEYS + " keys");
    }
    return keys.stream().anyMatch(CommandLine::isTooLong)
        ? LONG_KEY
        : new Command.Get(keys, withVersions);
  }

  private static Command getAndTouch(List<ByteString> arguments, boolean withVersions) {
    if (arguments.isEmpty()) {
      return UNKNOWN;
    }
    Long expiry = signed(arguments.getFirst());
    Command read = get(arguments.subList(1, arguments.size()), withVersions);
    if (!(read instanceof Command.Get get)) {
      return read;
    }
    return expiry == null ? BAD_FORMAT : new Command.GetAndTouch(get, expiry);
  }

  private static CommandLine store(Command.Mode mode, List<ByteString> arguments, boolean quiet) {
    Long length = arguments.size() < 4 ? null : signed(arguments.get(3));
    if (length == null || length < 0 || length > Integer.MAX_VALUE) {
      return new CommandLine(arguments.size() < 4 ? UNKNOWN : BAD_FORMAT, NO_DATA, quiet);
    }
    return new CommandLine(store(mode, arguments, length), length, quiet);
  }

  private static Command store(Command.Mode mode, List<ByteString> arguments, long length) {
    boolean cas = mode == Command.Mode.CAS;
    if (arguments.size() != (cas ? 5 : 4)) {
      return BAD_FORMAT;
    }
    ByteString key = arguments.getFirst();
    Long flags = unsigned(arguments.get(1));
    Long expiry = signed(arguments.get(2));
    Long version = cas ? unsigned(arguments.get(4)) : Long.valueOf(0);
    if (flags == null || flags >>> Integer.SIZE != 0 || expiry == null || version == null) {
      return BAD_FORMAT;
    }
    if (length > Limits.VALUE_BYTES) {
      return keyed(
          key, mode == Command.Mode.SET ? new Command.OversizedSet(key) : Command.Answer.TOO_LARGE);
    }
    return keyed(
        key, new Command.Store(mode, key, flags.intValue(), expiry, version, ByteString.EMPTY));
  }

  private static Command delete(List<ByteString> arguments) {
    if (arguments.isEmpty() || arguments.size() > 2) {
      return UNKNOWN;
    }
    // Old clients send a hold time, which must be 0.
    return arguments.size() == 2 && !isZero(arguments.get(1))
        ? BAD_FORMAT
        : keyed(arguments.getFirst(), new Command.Delete(arguments.getFirst()));
  }

  private static Command increment(List<ByteString> arguments, boolean down) {
    if (arguments.size() != 2) {
      return UNKNOWN;
    }
    Long amount = unsigned(arguments.get(1));
    return amount == null
        ? clientError("invalid numeric delta argument")
        : keyed(arguments.getFirst(), new Command.Increment(arguments.getFirst(), amount, down));
  }

  private static Command touch(List<ByteString> arguments) {
    if (arguments.size() != 2) {
      return UNKNOWN;
    }
    Long expiry = signed(arguments.get(1));
    return expiry == null
        ? clientError("invalid exptime argument")
        : keyed(arguments.getFirst(), new Command.Touch(arguments.getFirst(), expiry));
  }

  private static Command flushAll(List<ByteString> arguments) {
    return arguments.isEmpty() || (arguments.size() == 1 && isZero(arguments.getFirst()))
        ? new Command.FlushAll()
        : clientError("flush_all cannot be delayed; send it with no argument");
  }

  static Command keyed(ByteString key, Command command) {
    return isTooLong(key) ? LONG_KEY : command;
  }

  private static boolean isTooLong(ByteString key) {
    return key.size() > Limits.MEMCACHED_KEY_BYTES;
  }

  private static boolean isZero(ByteString word) {
    return Long.valueOf(0).equals(signed(word));
  }

  static @Nullable Long signed(ByteString word) {
    return Longs.tryParse(word.toStringUtf8());
  }

  static @Nullable Long unsigned(ByteString word) {
    try {
      return Long.parseUnsignedLong(word.toStringUtf8());
    } catch (NumberFormatException e) {
      return null;
    }
  }

  static Command clientError(String message) {
    return new Command.Answer("CLIENT_ERROR " + message);
  }
}
