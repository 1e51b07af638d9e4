package dev.shoal.node.messaging;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.membership.IndexedView;

/** Sends to other nodes, without blocking and with no promise of delivery. */
@FunctionalInterface
public interface PeerOutbox {
  /** Sends a message under the member id that this node has in {@code view}. */
  void send(IndexedView view, Member to, KeyMessage message);
}
