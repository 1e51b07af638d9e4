package dev.shoal.node.coherence;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.messaging.PeerOutbox;
import dev.shoal.node.store.ClockReading;
import java.util.concurrent.Executor;

/** What a {@link CoherentNode} runs on: threads, a network and clocks, real or simulated. */
public interface NodeRuntime {
  ClockReading now();

  /** Runs a partition's tasks one at a time and in order, never within the call that gives them. */
  Executor executor(int partition);

  /** The same queue, for short tasks, which may run at once unless the caller is itself a task. */
  default Executor promptExecutor(int partition) {
    return executor(partition);
  }

  /** Used only by the partition's tasks. */
  PeerOutbox outbox(int partition);

  /** Sends a heartbeat or a grant, ahead of any data. */
  void sendControl(Member to, Envelope envelope);
}
