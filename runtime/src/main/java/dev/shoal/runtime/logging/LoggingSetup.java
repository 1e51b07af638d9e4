package dev.shoal.runtime.logging;

import java.util.logging.Handler;
import java.util.logging.Logger;

/** Logging for the programs that do not run on Quarkus. They log through {@link System.Logger}. */
public final class LoggingSetup {
  /** The variable that, if true, has every program log JSON. */
  public static final String JSON_VARIABLE = "SHOAL_JSON_LOGS";

  private LoggingSetup() {}

  /** Makes each record one line on standard error. Call it before anything logs. */
  public static void configure() {
    System.getProperties()
        .putIfAbsent(
            "java.util.logging.SimpleFormatter.format", "%1$tFT%1$tT.%1$tL %4$s %5$s%6$s%n");
    if (Boolean.parseBoolean(System.getenv(JSON_VARIABLE))) {
      for (Handler handler : Logger.getLogger("").getHandlers()) {
        handler.setFormatter(new JsonLogFormat());
      }
    }
  }
}
