package dev.shoal.node.home;

import dev.shoal.fleet.v1.KeyMessage;
import it.unimi.dsi.fastutil.ints.IntList;

/** A request that has reached its key's home, with the progress that it has made there. */
final class PendingKeyRequest {
  final int from;
  final KeyMessage message;
  final long arrivedAt;

  /**
   * Set once the write has invalidated the old value, so that a later attempt does not do so again.
   */
  boolean begun;

  /** The new version, if the write only lengthened the expiry, or else 0. */
  long extendedVersion;

  boolean mayKeepValue;
  IntList formerHolders = IntList.of();

  PendingKeyRequest(int from, KeyMessage message, long arrivedAt) {
    this.arrivedAt = arrivedAt;
    this.from = from;
    this.message = message;
  }

  long hash() {
    return message.getHash();
  }

  boolean repeats(PendingKeyRequest other) {
    return from == other.from && message.equals(other.message);
  }
}
