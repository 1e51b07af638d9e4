package dev.shoal.hibernate;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Collects the warnings that one package and its subpackages log while it is open. */
final class Warnings extends Handler implements AutoCloseable {
  private final Logger log;
  private final List<String> messages = new CopyOnWriteArrayList<>();

  Warnings(Class<?> inPackage) {
    log = Logger.getLogger(inPackage.getPackageName());
    log.addHandler(this);
  }

  List<String> messages() {
    return messages;
  }

  @Override
  public void publish(LogRecord record) {
    messages.add(record.getMessage());
  }

  @Override
  public void flush() {}

  @Override
  public void close() {
    log.removeHandler(this);
  }
}
