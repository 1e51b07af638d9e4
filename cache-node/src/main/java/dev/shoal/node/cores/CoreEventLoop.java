package dev.shoal.node.cores;

import io.netty.channel.EventLoop;
import io.netty.util.concurrent.FastThreadLocal;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One event loop that serves requests, and what is counted about it. */
public final class CoreEventLoop {
  private static final FastThreadLocal<@Nullable CoreEventLoop> CURRENT = new FastThreadLocal<>();

  private final int number;
  private final EventLoop loop;
  private final long thread;
  private final AtomicLong operations = new AtomicLong();
  private volatile int numaNode;

  /** Only for the loop's own thread. */
  boolean runsALane;

  CoreEventLoop(int number, EventLoop loop) {
    this.number = number;
    this.loop = loop;
    thread = loop.submit(this::claimThread).syncUninterruptibly().getNow();
  }

  /** Counts keys read, or turns of a partition, for the calling thread if that is a core's. */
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

  /** The loop's CPU time. A starting JVM's compiler is no part of it. */
  public long busyNanos() {
    return Math.max(0, ManagementFactory.getThreadMXBean().getThreadCpuTime(thread));
  }

  /** 0 unless it is pinned. */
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
