package dev.shoal.launcher;

/** A process could not be started or did not become ready. The message is written for a user. */
public final class LaunchException extends RuntimeException {
  private static final long serialVersionUID = 1;

  LaunchException(String message) {
    super(message);
  }
}
