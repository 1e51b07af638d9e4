package dev.shoal.crds.manifest;

/** A manifest that Kubernetes would refuse, or that cannot be read. The message is for the user. */
public final class InvalidManifestException extends Exception {
  private static final long serialVersionUID = 1;

  InvalidManifestException(String message) {
    super(message);
  }
}
