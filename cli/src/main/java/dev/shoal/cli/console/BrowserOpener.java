package dev.shoal.cli.console;

import java.io.IOException;

/** Opens a page for someone who sits at this machine. */
public final class BrowserOpener {
  private BrowserOpener() {}

  /** Does nothing in a script or without a desktop, so the caller prints the address too. */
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
