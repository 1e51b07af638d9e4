package dev.shoal.frontend.memcached;

import com.google.protobuf.ByteString;
import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import org.jspecify.annotations.Nullable;

/** Parses the line of a meta command: a key, a length for {@code ms}, and one-letter flags. */
final class MetaCommandLine {
  /**
   * The flags that each command accepts. P and L are meant for proxies; memcached ignores them, and
   * so does Shoal.
   */
  private static final Map<String, String> FLAGS =
      Map.of(
          "mg", "bcfkNOqRstTuvPL",
          "ms", "bcCFIkMNOqsTPL",
          "md", "bCIkOqTPL",
          "ma", "bcCDJkMNOqtTvPL");

  private static final Map<String, String> MODES = Map.of("ms", "SEARPsearp", "ma", "I+D-id");
  private static final String UNSIGNED = "CDFJ";
  private static final String SIGNED = "NRT";
  private static final int MAX_OPAQUE_BYTES = 32;

  private MetaCommandLine() {}

  static TextCommandLine parse(String verb, List<ByteString> words) {
    if (words.isEmpty()) {
      return TextCommandLine.withoutData(TextCommandLine.UNKNOWN);
    }
    if (!verb.equals("ms")) {
      return TextCommandLine.withoutData(command(verb, words, 1));
    }
    Long length = words.size() < 2 ? null : TextCommandLine.parseSigned(words.get(1));
    if (length == null || length < 0 || length > Integer.MAX_VALUE) {
      return TextCommandLine.withoutData(TextCommandLine.BAD_FORMAT);
    }
    MemcachedCommand command = command(verb, words, 2);
    if (length > CacheApiLimits.VALUE_BYTES && command instanceof MemcachedCommand.Meta meta) {
      boolean replaces = meta.mode('S') == 'S' && !meta.has('C');
      command =
          replaces
              ? new MemcachedCommand.OversizedSet(meta.key())
              : MemcachedCommand.FixedReply.TOO_LARGE;
    }
    return new TextCommandLine(command, length, false);
  }

  private static MemcachedCommand command(String verb, List<ByteString> words, int firstFlag) {
    SequencedMap<Character, ByteString> flags = new LinkedHashMap<>();
    for (ByteString word : words.subList(firstFlag, words.size())) {
      char flag = (char) word.byteAt(0);
      String problem =
          flags.put(flag, word.substring(1)) != null
              ? "duplicate flag"
              : problemWith(verb, flag, word.substring(1));
      if (problem != null) {
        return TextCommandLine.clientError(problem);
      }
    }
    ByteString key = flags.containsKey('b') ? decoded(words.getFirst()) : words.getFirst();
    if (key.isEmpty()) {
      return TextCommandLine.clientError("error decoding key");
    }
    return TextCommandLine.ifKeyFits(
        words.getFirst(), new MemcachedCommand.Meta(verb, key, flags, ByteString.EMPTY));
  }

  private static @Nullable String problemWith(String verb, char flag, ByteString token) {
    if (verb.equals("mg") && (flag == 'h' || flag == 'l')) {
      return "the flags h and l are not supported: no time of access is kept";
    }
    if (FLAGS.getOrDefault(verb, "").indexOf(flag) < 0) {
      return "invalid flag";
    }
    if (flag == 'O' && token.size() > MAX_OPAQUE_BYTES) {
      return "opaque token too long";
    }
    if (flag == 'M'
        && (token.size() != 1 || MODES.getOrDefault(verb, "").indexOf(token.byteAt(0)) < 0)) {
      return "invalid mode for " + verb + " M token";
    }
    Long number =
        UNSIGNED.indexOf(flag) >= 0 ? TextCommandLine.parseUnsigned(token) : Long.valueOf(0);
    boolean malformed =
        number == null
            || (flag == 'F' && number >>> Integer.SIZE != 0)
            || (SIGNED.indexOf(flag) >= 0 && TextCommandLine.parseSigned(token) == null);
    return malformed ? "bad token in command line format" : null;
  }

  private static ByteString decoded(ByteString word) {
    try {
      return ByteString.copyFrom(Base64.getDecoder().decode(word.toByteArray()));
    } catch (IllegalArgumentException e) {
      return ByteString.EMPTY;
    }
  }
}
