package dev.shoal.node.exchange;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.membership.Roster;

/** Sends to other nodes, without blocking and with no promise of delivery. */
@FunctionalInterface
public interface Outbox {
  /** {@code roster} gives the id that the message is from. */
  void send(Roster roster, Member to, KeyMessage message);
}
