package dev.shoal.auction.site;

/** A request that cannot be served, with the status and the words to tell the visitor. */
final class RequestFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int status;

  RequestFailure(int status, String message) {
    super(message, null, false, false);
    this.status = status;
  }

  int status() {
    return status;
  }
}
