package dev.shoal.cli.console;

import java.io.IOException;

/** Opens a URL in the user's web browser. */
public final class BrowserOpener {
  private BrowserOpener() {}

  /** Does nothing without a terminal or a desktop, so the caller should also print the address. */
  public static void open(String url) {
    boolean mac = System.getProperty("os.name").startsWith("Mac");
    boolean desktop =
        mac || System.getenv("DISPLAY") != null || System.getenv("WAYLAND_DISPLAY") != null;
    if (desktop && Terminal.isAttached()) {
      try {
        new ProcessBuilder(mac ? "open" : "xdg-open", url)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
      } catch (IOException noOpener) {
        System.getLogger(BrowserOpener.class.getName())
            .log(System.Logger.Level.DEBUG, "No browser was opened", noOpener);
      }
    }
  }
}
