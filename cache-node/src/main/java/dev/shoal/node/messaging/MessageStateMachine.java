package dev.shoal.node.messaging;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.KeyMessage;
import java.util.List;

/** A share of a node's work, as a passive state machine. One thread drives it at a time. */
public interface MessageStateMachine {
  /** Takes those of the envelope's messages that are for this machine. */
  void receive(Envelope envelope, List<KeyMessage> messages);

  void tick();

  /** Whether a node that is leaving has passed on all that it means to. For any thread. */
  boolean isEvacuated();
}
