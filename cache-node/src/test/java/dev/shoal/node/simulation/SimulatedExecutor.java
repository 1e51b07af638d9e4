package dev.shoal.node.simulation;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;

/** A simulated thread, which can be held up or ended. */
final class SimulatedExecutor implements Executor {
  private static final long TASK_NANOS = 10_000;

  private final EventQueue timeline;
  private final Queue<Runnable> tasks = new ArrayDeque<>();
  private long pausedUntil;
  private boolean ended;

  SimulatedExecutor(EventQueue timeline) {
    this.timeline = timeline;
  }

  @Override
  public void execute(Runnable task) {
    if (!ended) {
      tasks.add(task);
      if (tasks.size() == 1) {
        timeline.after(TASK_NANOS, this::runNext);
      }
    }
  }

  /** Runs the task periodically. Runs that were missed during a pause are skipped. */
  void repeat(long nanos, Runnable task) {
    timeline.after(
        nanos,
        () ->
            execute(() -> {
              task.run();
              repeat(nanos, task);
            }));
  }

  void pause(long nanos) {
    pausedUntil = Math.max(pausedUntil, timeline.now() + nanos);
  }

  void end() {
    ended = true;
  }

  private void runNext() {
    if (ended) {
      return;
    }
    if (timeline.now() < pausedUntil) {
      timeline.after(pausedUntil - timeline.now(), this::runNext);
      return;
    }
    tasks.element().run();
    tasks.remove();
    if (!tasks.isEmpty()) {
      timeline.after(TASK_NANOS, this::runNext);
    }
  }
}
