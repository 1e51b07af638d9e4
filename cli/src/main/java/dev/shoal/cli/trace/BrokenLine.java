package dev.shoal.cli.trace;

/** What is wrong with the line last read. The reader adds the file and the line's number. */
final class BrokenLine extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int LONGEST_QUOTE = 40;

  BrokenLine(String cause) {
    super(cause);
  }

  /** A piece of the line, made short and safe to print. */
  static String quote(String text) {
    String start = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
    return "'" + start.replaceAll("\\p{Cc}", "?") + "'";
  }
}
