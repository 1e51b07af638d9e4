package dev.shoal.node.coherence;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.messaging.PeerOutbox;
import dev.shoal.node.store.ClockReading;
import java.util.concurrent.Executor;

/**
 * The threads, network and clocks that a {@link CoherentNode} runs on. Pods use real ones, and
 * tests use a seeded simulation.
 */
public interface NodeRuntime {
  ClockReading now();

  /**
   * Returns an executor that runs a partition's tasks one at a time and in order. It never runs a
   * task within the call that submits it.
   */
  Executor executor(int partition);

  /**
   * Returns an executor for short tasks that shares the queue of {@link #executor}. It may run a
   * task within the call that submits it, unless the caller is itself a partition's task.
   */
  default Executor promptExecutor(int partition) {
    return executor(partition);
  }

  /** Returns the outbox through which the partition's tasks, and only they, send to other nodes. */
  PeerOutbox outbox(int partition);

  /**
   * Sends a heartbeat or a grant on a connection of its own, so that it never waits behind data.
   */
  void sendControl(Member to, Envelope envelope);
}
