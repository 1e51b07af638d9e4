package dev.shoal.node.load;

import io.netty.util.concurrent.EventExecutor;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.List;
import java.util.stream.LongStream;

/** The CPU time of the loops that serve requests. A starting JVM's compiler is no part of it. */
public final class LoopTimes {
  private final long[] threads;

  public LoopTimes(List<? extends EventExecutor> loops) {
    threads =
        loops.stream()
            .mapToLong(loop ->
                loop.submit(() -> Thread.currentThread().threadId()).syncUninterruptibly().getNow())
            .toArray();
  }

  public int loops() {
    return threads.length;
  }

  public long busyNanos() {
    ThreadMXBean system = ManagementFactory.getThreadMXBean();
    return LongStream.of(threads).map(thread -> Math.max(0, system.getThreadCpuTime(thread))).sum();
  }
}
