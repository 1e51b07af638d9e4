package dev.shoal.operator.certificates;

/** Thrown when a Secret is missing, damaged or someone else's. The message is for the user. */
final class UnusableSecretException extends RuntimeException {
  private static final long serialVersionUID = 1;

  UnusableSecretException(String message) {
    super(message);
  }
}
