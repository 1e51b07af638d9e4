package dev.shoal.client;

/** The cache could not confirm a write. Reads never throw this. */
public final class CacheUnavailableException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public CacheUnavailableException(String message) {
    super(message);
  }
}
