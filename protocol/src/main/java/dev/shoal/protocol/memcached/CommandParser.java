package dev.shoal.protocol.memcached;

import com.google.common.primitives.Longs;
import com.google.protobuf.ByteString;
import dev.shoal.protocol.cache.Limits;
import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns one connection's bytes into commands, however they are cut up. Only a space or a newline
 * ends a key, as in memcached: real clients send control characters.
 */
final class CommandParser {
  private static final int LINE_BYTES = 2048;
  private static final int GET_LINE_BYTES =
      Limits.BATCH_KEYS * (Limits.MEMCACHED_KEY_BYTES + 1) + LINE_BYTES;
  private static final int CRLF_BYTES = 2;
  private static final Command BAD_FORMAT =
      new Command.Answer("CLIENT_ERROR bad command line format");
  private static final Command LONG_KEY =
      new Command.Answer(
          "CLIENT_ERROR key is over the limit of " + Limits.MEMCACHED_KEY_BYTES + " bytes");
  private static final Command UNKNOWN = new Command.Answer("ERROR");

  private record SetLine(ByteString key, int flags, long expiry, int length, boolean quiet) {}

  private @Nullable SetLine awaitingData;
  private long toDiscard;

  /** How much of an unfinished line is known to hold no newline. */
  private int scanned;

  /** Consumes the next command, or returns null if more bytes are needed. */
  @Nullable Command next(ByteBuf in) {
    int discarded = (int) Math.min(toDiscard, in.readableBytes());
    in.skipBytes(discarded);
    toDiscard -= discarded;
    if (awaitingData != null) {
      return readData(awaitingData, in);
    }
    int newline = in.indexOf(in.readerIndex() + scanned, in.writerIndex(), (byte) '\n');
    int length = newline < 0 ? in.readableBytes() : newline - in.readerIndex();
    if (length > LINE_BYTES && (length > GET_LINE_BYTES || !isGet(in))) {
      in.skipBytes(in.readableBytes());
      scanned = 0;
      return new Command.Close("CLIENT_ERROR line too long");
    }
    if (newline < 0) {
      scanned = length;
      return null;
    }
    scanned = 0;
    byte[] line = new byte[length];
    in.readBytes(line).skipBytes(1);
    return parse(words(line), in);
  }

  private static boolean isGet(ByteBuf in) {
    String start = in.toString(in.readerIndex(), 5, StandardCharsets.US_ASCII);
    return start.startsWith("get ") || start.equals("gets ");
  }

  private static List<ByteString> words(byte[] line) {
    int end = line.length > 0 && line[line.length - 1] == '\r' ? line.length - 1 : line.length;
    List<ByteString> words = new ArrayList<>();
    int start = 0;
    // Words past the largest batch are not needed to refuse it.
    for (int i = 0; i <= end && words.size() <= Limits.BATCH_KEYS + 1; i++) {
      if (i == end || line[i] == ' ') {
        if (i > start) {
          words.add(ByteString.copyFrom(line, start, i - start));
        }
        start = i + 1;
      }
    }
    return words;
  }

  private @Nullable Command parse(List<ByteString> words, ByteBuf in) {
    if (words.isEmpty()) {
      return UNKNOWN;
    }
    String name = words.getFirst().toStringUtf8();
    List<ByteString> arguments = words.subList(1, words.size());
    return switch (name) {
      case "get", "gets" -> get(arguments, name.equals("gets"));
      case "set" -> set(arguments, in);
      case "delete" -> delete(arguments);
      case "add", "replace", "append", "prepend", "cas" -> unsupportedStore(name, arguments);
      case "version" -> new Command.Answer("VERSION 1.6.0-shoal");
      case "quit" -> new Command.Close("");
      default -> UNKNOWN;
    };
  }

  private static Command get(List<ByteString> keys, boolean withVersions) {
    if (keys.isEmpty()) {
      return UNKNOWN;
    }
    if (keys.size() > Limits.BATCH_KEYS) {
      return new Command.Answer(
          "CLIENT_ERROR get is over the limit of " + Limits.BATCH_KEYS + " keys");
    }
    return keys.stream().anyMatch(CommandParser::isTooLong)
        ? LONG_KEY
        : new Command.Get(keys, withVersions);
  }

  private @Nullable Command set(List<ByteString> arguments, ByteBuf in) {
    if (arguments.size() != 4 && arguments.size() != 5) {
      return UNKNOWN;
    }
    ByteString key = arguments.getFirst();
    Long flags = number(arguments.get(1), 0, 0xffff_ffffL);
    Long expiry = number(arguments.get(2), Long.MIN_VALUE, Long.MAX_VALUE);
    Long length = dataLength(arguments);
    if (length == null) {
      return BAD_FORMAT;
    }
    boolean quiet = endsQuietly(arguments);
    // The data of a refused set is skipped, so that it can never be taken for commands.
    toDiscard = length + CRLF_BYTES;
    if (flags == null || expiry == null) {
      return BAD_FORMAT;
    }
    if (isTooLong(key)) {
      return LONG_KEY;
    }
    if (length > Limits.VALUE_BYTES) {
      return new Command.OversizedSet(key, quiet);
    }
    toDiscard = 0;
    awaitingData = new SetLine(key, flags.intValue(), expiry, length.intValue(), quiet);
    return readData(awaitingData, in);
  }

  private @Nullable Command readData(SetLine line, ByteBuf in) {
    if (in.readableBytes() < line.length() + CRLF_BYTES) {
      return null;
    }
    awaitingData = null;
    ByteString data = ByteString.copyFrom(in.readSlice(line.length()).nioBuffer());
    return in.readShort() == ('\r' << Byte.SIZE | '\n')
        ? new Command.Set(line.key(), line.flags(), line.expiry(), data, line.quiet())
        : new Command.Answer("CLIENT_ERROR bad data chunk");
  }

  private static Command delete(List<ByteString> arguments) {
    if (arguments.isEmpty()) {
      return UNKNOWN;
    }
    boolean quiet = arguments.size() > 1 && endsQuietly(arguments);
    List<ByteString> extra = arguments.subList(1, arguments.size() - (quiet ? 1 : 0));
    // Old clients send a hold time, which must be 0.
    if (extra.size() > 1 || (extra.size() == 1 && number(extra.getFirst(), 0, 0) == null)) {
      return BAD_FORMAT;
    }
    ByteString key = arguments.getFirst();
    return isTooLong(key) ? LONG_KEY : new Command.Delete(key, quiet);
  }

  private Command unsupportedStore(String name, List<ByteString> arguments) {
    Long length = dataLength(arguments);
    if (length == null) {
      return BAD_FORMAT;
    }
    toDiscard = length + CRLF_BYTES;
    return new Command.Answer("SERVER_ERROR " + name + " is not supported; use set");
  }

  private static @Nullable Long dataLength(List<ByteString> arguments) {
    return arguments.size() < 4 ? null : number(arguments.get(3), 0, Integer.MAX_VALUE);
  }

  private static boolean endsQuietly(List<ByteString> arguments) {
    return arguments.getLast().toStringUtf8().equals("noreply");
  }

  private static boolean isTooLong(ByteString key) {
    return key.size() > Limits.MEMCACHED_KEY_BYTES;
  }

  private static @Nullable Long number(ByteString word, long least, long most) {
    Long value = Longs.tryParse(word.toStringUtf8());
    return value == null || value < least || value > most ? null : value;
  }
}
