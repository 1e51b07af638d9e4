package dev.shoal.cli.console;

import java.io.Console;
import java.util.regex.Pattern;

/** Whether a person is looking, or a program reads the output. */
public final class Terminal {
  private static final Pattern CONTROL = Pattern.compile("(?!\\r\\n)[\\p{Cc}&&[^\\t\\n]]");

  private Terminal() {}

  /** Spells out the characters that a terminal would obey, except for tabs and line ends. */
  public static String printable(String text) {
    return CONTROL
        .matcher(text)
        .replaceAll(found -> "\\\\x%02x".formatted((int) found.group().charAt(0)));
  }

  @SuppressWarnings("SystemConsoleNull") // Since Java 25 it is null again without a terminal.
  public static boolean isAttached() {
    Console console = System.console();
    return console != null && console.isTerminal();
  }
}
