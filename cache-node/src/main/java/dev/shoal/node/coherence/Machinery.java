package dev.shoal.node.coherence;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.exchange.Outbox;
import dev.shoal.node.store.Moment;
import java.util.concurrent.Executor;

/** What a {@link Node} runs on: threads, a network and clocks, real or simulated. */
public interface Machinery {
  Moment now();

  /** Runs a partition's tasks one at a time and in order, and never one within another. */
  Executor executor(int partition);

  /** Used only by the partition's tasks. */
  Outbox outbox(int partition);

  /** Sends a heartbeat or a grant, ahead of any data. */
  void sendControl(Member to, Envelope envelope);
}
