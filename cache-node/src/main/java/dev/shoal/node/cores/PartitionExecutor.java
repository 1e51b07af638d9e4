package dev.shoal.node.cores;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A serial executor for one partition. It runs tasks one at a time and in order, and may move to
 * another core between any two. The thread that sets {@code taken} is the partition's single writer
 * until it clears that flag.
 *
 * <p>It yields to the event loop's I/O every half millisecond. Reads and heartbeats therefore do
 * not wait behind a flood of writes. The flood queues up here instead, where the node's memory
 * budget limits it and sheds the excess.
 */
public final class PartitionExecutor implements Executor {
  private static final long TIME_SLICE_NANOS = TimeUnit.MICROSECONDS.toNanos(500);

  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean taken = new AtomicBoolean();
  private final AtomicLong queuedNanos = new AtomicLong();
  private volatile CoreEventLoop wanted;
  private CoreEventLoop running;

  public PartitionExecutor(CoreEventLoop core) {
    wanted = core;
    running = core;
  }

  @Override
  public void execute(Runnable task) {
    tasks.add(task);
    schedule();
  }

  /**
   * Runs a short task at once if the caller is on this executor's core, is not itself a partition's
   * task, and no other task is queued. Otherwise it queues the task. Running at once saves a write
   * a second pass of the event loop.
   */
  public void executePromptly(Runnable task) {
    CoreEventLoop core = wanted;
    if (core.loop().inEventLoop() && !core.runsPartitionTask && tasks.isEmpty() && take()) {
      enter(core);
      try {
        run(task);
      } finally {
        leave(core);
      }
    } else {
      execute(task);
    }
  }

  /** Returns the core on which the next tasks will run. */
  public CoreEventLoop core() {
    return wanted;
  }

  /**
   * Returns the core on which the current task is running. Only a task of this executor may call
   * it.
   */
  public CoreEventLoop runningOn() {
    return running;
  }

  void moveTo(CoreEventLoop core) {
    wanted = core;
  }

  /**
   * Returns the time spent on tasks that were queued. A task that ran at once is counted in its
   * caller's time.
   */
  long queuedNanos() {
    return queuedNanos.get();
  }

  private boolean take() {
    return taken.compareAndSet(false, true);
  }

  private void schedule() {
    if (!tasks.isEmpty() && take()) {
      CoreEventLoop core = wanted;
      core.loop().execute(() -> drain(core));
    }
  }

  private void drain(CoreEventLoop core) {
    long start = System.nanoTime();
    long spent = 0;
    enter(core);
    try {
      for (; spent < TIME_SLICE_NANOS && !tasks.isEmpty(); spent = System.nanoTime() - start) {
        run(tasks.remove());
      }
    } finally {
      queuedNanos.addAndGet(spent);
      if (tasks.isEmpty()) {
        leave(core);
      } else {
        core.runsPartitionTask = false;
        // Use schedule() rather than execute(), because a scheduled task waits until the loop has
        // polled its sockets again.
        CoreEventLoop next = wanted;
        next.loop().schedule(() -> drain(next), 0, TimeUnit.NANOSECONDS);
      }
    }
  }

  private static void run(Runnable task) {
    CoreEventLoop.count(1);
    task.run();
  }

  private void enter(CoreEventLoop core) {
    running = core;
    core.runsPartitionTask = true;
  }

  private void leave(CoreEventLoop core) {
    core.runsPartitionTask = false;
    taken.set(false);
    schedule();
  }
}
