package dev.shoal.node.cores;

import dev.shoal.frontend.tcp.TcpConnection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Keeps moving averages of what partitions and memcached connections cost, and shifts them between
 * cores as {@link CoreLoadBalancer} says. A gRPC connection is tied to its loop, so it counts as
 * fixed load. A partition stays within its NUMA node, where its memory is. For one thread.
 */
public final class CoreLoadMonitor {
  private static final double WEIGHT_OF_LATEST = 0.3;

  /** A running total of nanoseconds, and its average growth as a share of the time passed. */
  private record Average(long total, double load) {}

  private record Movable(
      double load, CoreEventLoop core, boolean tiedToMemory, Consumer<CoreEventLoop> moveTo) {}

  private final List<CoreEventLoop> cores;
  private final List<PartitionExecutor> lanes;
  private final Collection<TcpConnection> connections;
  private final long period;
  private final Map<Object, CoreEventLoop> coreByLoop = new HashMap<>();
  private Map<Object, Average> averages = new HashMap<>();
  private Map<Object, Average> former = Map.of();
  private long sampledAt;
  private long interval;
  private volatile long shifts;

  /** {@code connections} is a live view. */
  public CoreLoadMonitor(
      List<CoreEventLoop> cores,
      List<PartitionExecutor> lanes,
      Collection<TcpConnection> connections,
      Duration period,
      long now) {
    this.period = period.toNanos();
    sampledAt = now;
    this.cores = cores;
    this.lanes = lanes;
    this.connections = connections;
    cores.forEach(core -> coreByLoop.put(core.loop(), core));
  }

  public List<CoreEventLoop> cores() {
    return cores;
  }

  public int connections() {
    return connections.size();
  }

  /** How many partitions and connections it has moved. For any thread. */
  public long shifts() {
    return shifts;
  }

  public void tick(long now) {
    if (cores.size() == 1 || now - sampledAt < period) {
      return;
    }
    interval = now - sampledAt;
    sampledAt = now;
    former = averages;
    averages = new HashMap<>();
    List<Movable> movables = new ArrayList<>();
    for (PartitionExecutor lane : lanes) {
      movables.add(new Movable(average(lane, lane.queuedNanos()), lane.core(), true, lane::moveTo));
    }
    for (TcpConnection connection : connections) {
      CoreEventLoop core = coreByLoop.getOrDefault(connection.loop(), cores.getFirst());
      double load = average(connection, connection.busyNanos());
      movables.add(new Movable(load, core, false, to -> connection.moveTo(to.loop())));
    }
    shift(movables);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
  private void shift(List<Movable> movables) {
    double[] timed = new double[cores.size()];
    movables.forEach(movable -> timed[movable.core().number()] += movable.load());
    double[] fixed = new double[cores.size()];
    double[] scale = new double[cores.size()];
    for (CoreEventLoop core : cores) {
      // Work is timed by the clock, which also runs while the thread is kept from its CPU.
      double busy = average(core, core.busyNanos());
      fixed[core.number()] = Math.max(0, busy - timed[core.number()]);
      scale[core.number()] = timed[core.number()] > busy ? busy / timed[core.number()] : 1;
    }
    List<CoreLoadBalancer.Work> work = movables.stream().map(it -> asWork(it, scale)).toList();
    int[] assigned = CoreLoadBalancer.assign(fixed, work);
    for (int i = 0; i < assigned.length; i++) {
      Movable movable = movables.get(i);
      if (assigned[i] != movable.core().number()) {
        movable.moveTo().accept(cores.get(assigned[i]));
        carry(movable.core(), -work.get(i).load());
        carry(cores.get(assigned[i]), work.get(i).load());
        shifts++;
      }
    }
  }

  private CoreLoadBalancer.Work asWork(Movable movable, double[] scale) {
    CoreEventLoop core = movable.core();
    return new CoreLoadBalancer.Work(
        movable.load() * scale[core.number()],
        core.number(),
        to -> !movable.tiedToMemory() || cores.get(to).numaNode() == core.numaNode());
  }

  /** A core's average follows the work at once, or the next round would move more for nothing. */
  private void carry(CoreEventLoop core, double load) {
    averages.computeIfPresent(core, (key, it) -> new Average(it.total(), it.load() + load));
  }

  private double average(Object of, long total) {
    Average before = former.getOrDefault(of, new Average(total, 0));
    double latest = (double) (total - before.total()) / interval;
    double load = before.load() + WEIGHT_OF_LATEST * (latest - before.load());
    averages.put(of, new Average(total, load));
    return load;
  }
}
