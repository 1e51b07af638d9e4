package dev.shoal.cli.console;

import java.io.Console;
import java.util.regex.Pattern;

/** Tells whether output goes to a terminal, and makes text safe to print there. */
public final class Terminal {
  private static final Pattern CONTROL = Pattern.compile("(?!\\r\\n)[\\p{Cc}&&[^\\t\\n]]");

  private Terminal() {}

  /**
   * Escapes control characters other than tabs and line ends, so that a cached value cannot send
   * commands to the terminal.
   */
  public static String printable(String text) {
    return CONTROL
        .matcher(text)
        .replaceAll(found -> "\\\\x%02x".formatted((int) found.group().charAt(0)));
  }

  // Since Java 25, System.console() is again null when there is no terminal.
  @SuppressWarnings("SystemConsoleNull")
  public static boolean isAttached() {
    Console console = System.console();
    return console != null && console.isTerminal();
  }
}
