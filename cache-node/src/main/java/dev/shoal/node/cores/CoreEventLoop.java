package dev.shoal.node.cores;

import io.netty.channel.EventLoop;
import io.netty.util.concurrent.FastThreadLocal;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One of the event loops that serve requests, with its counters of work and CPU time. */
public final class CoreEventLoop {
  private static final FastThreadLocal<@Nullable CoreEventLoop> CURRENT = new FastThreadLocal<>();

  private final int number;
  private final EventLoop loop;
  private final long thread;
  private final AtomicLong operations = new AtomicLong();
  private volatile int numaNode;

  /** True while the loop is running a partition's task. Only the loop's own thread may use it. */
  boolean runsPartitionTask;

  CoreEventLoop(int number, EventLoop loop) {
    this.number = number;
    this.loop = loop;
    thread = loop.submit(this::claimThread).syncUninterruptibly().getNow();
  }

  /**
   * Adds to the operation count of the calling thread, if that is a core's event loop. An operation
   * is a key read or a partition's task.
   */
  public static void count(int more) {
    CoreEventLoop core = CURRENT.get();
    if (core != null) {
      core.operations.setOpaque(core.operations.getPlain() + more);
    }
  }

  public int number() {
    return number;
  }

  public EventLoop loop() {
    return loop;
  }

  public long operations() {
    return operations.getOpaque();
  }

  /**
   * Returns the CPU time of the loop's thread. Unlike the process's CPU time, it leaves out the JIT
   * compiler, which is busy while a JVM starts.
   */
  public long busyNanos() {
    return Math.max(0, ManagementFactory.getThreadMXBean().getThreadCpuTime(thread));
  }

  /** Returns the loop's NUMA node, or 0 if the loop is not pinned. */
  int numaNode() {
    return numaNode;
  }

  void setNumaNode(int node) {
    numaNode = node;
  }

  private long claimThread() {
    CURRENT.set(this);
    return Thread.currentThread().threadId();
  }
}
