package dev.shoal.cli.trace;

import java.util.OptionalLong;

/** What is wrong with a line. The reader adds the file and the line's number. */
final class MalformedLineException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int LONGEST_QUOTE = 40;

  private final long line;

  /** About the line last read. */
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

  /** A piece of the line, made short and safe to print. */
  static String quote(String text) {
    String start = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
    return "'" + start.replaceAll("\\p{Cc}", "?") + "'";
  }
}
