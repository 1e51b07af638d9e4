package dev.shoal.protocol.transport;

/** Logging for the programs that do not run on Quarkus. They log through {@link System.Logger}. */
public final class Logs {
  private Logs() {}

  /** Makes each record one line on standard error. Call it before anything logs. */
  public static void configure() {
    System.getProperties()
        .putIfAbsent(
            "java.util.logging.SimpleFormatter.format", "%1$tFT%1$tT.%1$tL %4$s %5$s%6$s%n");
  }
}
