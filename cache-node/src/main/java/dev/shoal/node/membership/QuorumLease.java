package dev.shoal.node.membership;

/**
 * A view, and until when a majority has let this node act as a home. They are published together,
 * so that authority won under a later view is never used under an earlier one.
 */
public record QuorumLease(IndexedView roster, long authorityUntil) {
  public boolean hasAuthority(long now) {
    return now < authorityUntil;
  }
}
