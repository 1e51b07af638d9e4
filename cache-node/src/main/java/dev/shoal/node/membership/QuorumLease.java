package dev.shoal.node.membership;

/**
 * A node's right to act as a home: its view, and the time until which a majority's acknowledgements
 * are good. The two are published as one object, so that a lease won under a later view is never
 * used together with an earlier view.
 */
public record QuorumLease(IndexedView view, long expiresAtNanos) {
  public boolean isLive(long now) {
    return now < expiresAtNanos;
  }
}
