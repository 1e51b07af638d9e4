package dev.shoal.node.home;

import dev.shoal.fleet.v1.KeyMessage;
import it.unimi.dsi.fastutil.ints.IntList;

/** A lookup or write at the home, and how far it has come. */
final class PendingKeyRequest {
  final int from;
  final KeyMessage message;
  final long arrivedAt;

  /** It has ended the old value, and waits only for the holders. */
  boolean begun;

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
