package dev.shoal.node.cores;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Runs one partition's tasks one at a time and in order, on a core that may change between any two.
 * Whoever sets {@code taken} is the partition's one writer until it clears it.
 *
 * <p>It gives way to the loop's sockets every half millisecond. So reads and heartbeats do not wait
 * behind a flood of writes, and the flood piles up here, where it is bounded and shed.
 */
public final class PartitionExecutor implements Executor {
  private static final long SLICE = TimeUnit.MICROSECONDS.toNanos(500);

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
   * Runs a short task at once if this is the lane's own core, outside any lane, and nothing is
   * ahead of it. A write then needs no second pass of the loop.
   */
  public void executePromptly(Runnable task) {
    CoreEventLoop core = wanted;
    if (core.loop().inEventLoop() && !core.runsALane && tasks.isEmpty() && take()) {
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

  /** Where its next tasks will run. */
  public CoreEventLoop core() {
    return wanted;
  }

  /** For a task of this lane: where it is running. */
  public CoreEventLoop runningOn() {
    return running;
  }

  void moveTo(CoreEventLoop core) {
    wanted = core;
  }

  /** The time spent on tasks that had to be queued. The others count towards their callers. */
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
      for (; spent < SLICE && !tasks.isEmpty(); spent = System.nanoTime() - start) {
        run(tasks.remove());
      }
    } finally {
      queuedNanos.addAndGet(spent);
      if (tasks.isEmpty()) {
        leave(core);
      } else {
        core.runsALane = false;
        // Unlike a plain task, a scheduled one waits for the loop's next pass.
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
    core.runsALane = true;
  }

  private void leave(CoreEventLoop core) {
    core.runsALane = false;
    taken.set(false);
    schedule();
  }
}
