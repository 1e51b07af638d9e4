package dev.shoal.node.cores;

import dev.shoal.frontend.tcp.TcpConnection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Keeps moving averages of the CPU time of partitions and TCP connections, and moves them between
 * cores as the {@link CoreAssignment} decides. A gRPC connection cannot leave its loop, so it
 * counts as fixed load. A partition stays on the NUMA node that has its memory. Only one thread may
 * drive it.
 */
public final class CoreRebalancer {
  private static final double WEIGHT_OF_LATEST = 0.3;

  /**
   * A running total of busy nanoseconds, and the moving average of its growth as a fraction of
   * elapsed time.
   */
  private record Average(long total, double load) {}

  private record Movable(
      double load, CoreEventLoop core, boolean tiedToMemory, Consumer<CoreEventLoop> moveTo) {}

  private final List<CoreEventLoop> cores;
  private final List<PartitionExecutor> executors;
  private final Iterable<TcpConnection> connections;
  private final long periodNanos;
  private final Map<Object, CoreEventLoop> coreByLoop = new HashMap<>();
  private Map<Object, Average> averages = new HashMap<>();
  private Map<Object, Average> former = Map.of();
  private long sampledAtNanos;
  private long intervalNanos;
  private volatile long shifts;

  /** {@code connections} must be a live view of the open connections. */
  public CoreRebalancer(
      List<CoreEventLoop> cores,
      List<PartitionExecutor> executors,
      Iterable<TcpConnection> connections,
      Duration period,
      long now) {
    this.periodNanos = period.toNanos();
    sampledAtNanos = now;
    this.cores = cores;
    this.executors = executors;
    this.connections = connections;
    cores.forEach(core -> coreByLoop.put(core.loop(), core));
  }

  public List<CoreEventLoop> cores() {
    return cores;
  }

  /** Returns how many partitions and connections have been moved. Any thread may call this. */
  public long shifts() {
    return shifts;
  }

  public void tick(long now) {
    if (cores.size() == 1 || now - sampledAtNanos < periodNanos) {
      return;
    }
    intervalNanos = now - sampledAtNanos;
    sampledAtNanos = now;
    former = averages;
    averages = new HashMap<>();
    List<Movable> movables = new ArrayList<>();
    for (PartitionExecutor executor : executors) {
      movables.add(
          new Movable(
              average(executor, executor.queuedNanos()), executor.core(), true, executor::moveTo));
    }
    for (TcpConnection connection : connections) {
      CoreEventLoop core = coreByLoop.getOrDefault(connection.loop(), cores.getFirst());
      double load = average(connection, connection.busyNanos());
      movables.add(new Movable(load, core, false, to -> connection.moveTo(to.loop())));
    }
    shift(movables);
  }

  // Only one thread writes this field.
  @SuppressWarnings("NonAtomicVolatileUpdate")
  private void shift(List<Movable> movables) {
    double[] timed = new double[cores.size()];
    movables.forEach(movable -> timed[movable.core().number()] += movable.load());
    double[] fixed = new double[cores.size()];
    double[] scale = new double[cores.size()];
    for (CoreEventLoop core : cores) {
      // Work is timed by the wall clock, which also runs while the thread is descheduled. Scale it
      // down if it adds up to more than the thread's CPU time.
      double busy = average(core, core.busyNanos());
      fixed[core.number()] = Math.max(0, busy - timed[core.number()]);
      scale[core.number()] = timed[core.number()] > busy ? busy / timed[core.number()] : 1;
    }
    List<CoreAssignment.Work> work = movables.stream().map(it -> asWork(it, scale)).toList();
    int[] assigned = CoreAssignment.assign(fixed, work);
    for (int i = 0; i < assigned.length; i++) {
      Movable movable = movables.get(i);
      if (assigned[i] != movable.core().number()) {
        movable.moveTo().accept(cores.get(assigned[i]));
        transferLoad(movable.core(), -work.get(i).load());
        transferLoad(cores.get(assigned[i]), work.get(i).load());
        shifts++;
      }
    }
  }

  private CoreAssignment.Work asWork(Movable movable, double[] scale) {
    CoreEventLoop core = movable.core();
    return new CoreAssignment.Work(
        movable.load() * scale[core.number()],
        core.number(),
        to -> !movable.tiedToMemory() || cores.get(to).numaNode() == core.numaNode());
  }

  /**
   * Moves load between the cores' averages as soon as the work moves. If they lagged behind, the
   * next round would see the old imbalance and move more work for nothing.
   */
  private void transferLoad(CoreEventLoop core, double load) {
    averages.computeIfPresent(core, (key, it) -> new Average(it.total(), it.load() + load));
  }

  private double average(Object of, long total) {
    Average before = former.getOrDefault(of, new Average(total, 0));
    double latest = (double) (total - before.total()) / intervalNanos;
    double load = before.load() + WEIGHT_OF_LATEST * (latest - before.load());
    averages.put(of, new Average(total, load));
    return load;
  }
}
