package dev.shoal.node.messaging;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.membership.IndexedView;

/** Sends to other nodes, without blocking and with no promise of delivery. */
@FunctionalInterface
public interface PeerOutbox {
  /** {@code roster} gives the id that the message is from. */
  void send(IndexedView roster, Member to, KeyMessage message);
}
