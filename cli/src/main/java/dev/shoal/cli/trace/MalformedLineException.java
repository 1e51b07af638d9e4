package dev.shoal.cli.trace;

import java.util.OptionalLong;

/**
 * Says what is wrong with a line of a trace. {@link TraceReader} adds the file's name and the
 * line's number.
 */
final class MalformedLineException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int MAX_QUOTE_CHARS = 40;

  private final long line;

  /** For a fault in the line that was read last. */
  MalformedLineException(String cause) {
    this(0, cause);
  }

  MalformedLineException(long line, String cause) {
    super(cause);
    this.line = line;
  }

  OptionalLong line() {
    return line == 0 ? OptionalLong.empty() : OptionalLong.of(line);
  }

  /** Quotes text for a message, shortened and with control characters replaced. */
  static String quote(String text) {
    String start =
        text.length() > MAX_QUOTE_CHARS ? text.substring(0, MAX_QUOTE_CHARS) + "..." : text;
    return "'" + start.replaceAll("\\p{Cc}", "?") + "'";
  }
}
