package dev.shoal.cli.console;

import java.io.Console;

/** Whether a person is looking, or a program reads the output. */
public final class Terminal {
  private Terminal() {}

  @SuppressWarnings("SystemConsoleNull") // Since Java 25 it is null again without a terminal.
  public static boolean isAttached() {
    Console console = System.console();
    return console != null && console.isTerminal();
  }
}
