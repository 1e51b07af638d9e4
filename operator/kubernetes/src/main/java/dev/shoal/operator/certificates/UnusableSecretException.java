package dev.shoal.operator.certificates;

/** A Secret is not as it must be. The message is for the user. */
final class UnusableSecretException extends RuntimeException {
  private static final long serialVersionUID = 1;

  UnusableSecretException(String message) {
    super(message);
  }
}
