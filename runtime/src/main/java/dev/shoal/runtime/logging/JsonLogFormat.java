package dev.shoal.runtime.logging;

import com.google.common.base.Throwables;
import com.google.gson.JsonObject;
import java.util.logging.Formatter;
import java.util.logging.Level;
import java.util.logging.LogRecord;

/**
 * Formats a log record as one line of JSON, with the same field names as the Quarkus programs use.
 */
final class JsonLogFormat extends Formatter {
  @Override
  public String format(LogRecord record) {
    JsonObject line = new JsonObject();
    line.addProperty("timestamp", record.getInstant().toString());
    line.addProperty("loggerName", record.getLoggerName());
    line.addProperty("level", nameOf(record.getLevel()));
    line.addProperty("message", formatMessage(record));
    if (record.getThrown() != null) {
      line.addProperty("stackTrace", Throwables.getStackTraceAsString(record.getThrown()));
    }
    return line + "\n";
  }

  private static String nameOf(Level level) {
    if (level.intValue() >= Level.WARNING.intValue()) {
      return level.intValue() >= Level.SEVERE.intValue() ? "ERROR" : "WARN";
    }
    return level.intValue() >= Level.INFO.intValue() ? "INFO" : "DEBUG";
  }
}
