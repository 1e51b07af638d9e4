package dev.shoal.operator.injection;

/** Says why a pod cannot have what its label asks for, and what its owner can do. */
final class PodRefusedException extends Exception {
  private static final long serialVersionUID = 1;

  PodRefusedException(String message) {
    super(message);
  }
}
