package dev.shoal.node.messaging;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.KeyMessage;
import java.util.List;

/**
 * A passive state machine that handles a share of a node's messages. It has no thread or clock of
 * its own, and only one thread drives it at a time.
 */
public interface MessageStateMachine {
  /**
   * Handles {@code messages}, which are those in the envelope that belong to this state machine.
   */
  void receive(Envelope envelope, List<KeyMessage> messages);

  void tick();

  /**
   * Returns whether a draining node has handed over all the copies that it is going to. Any thread
   * may call this.
   */
  boolean isEvacuated();
}
