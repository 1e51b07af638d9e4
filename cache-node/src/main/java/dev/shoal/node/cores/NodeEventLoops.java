package dev.shoal.node.cores;

import dev.shoal.fleet.v1.Pinning;
import dev.shoal.runtime.grpc.NativeSockets;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * A node's threads. There is one event loop for each core, which serves connections and runs the
 * tasks of the {@link PartitionExecutor}s that are currently on that core. One more, the control
 * loop, handles views and heartbeats, so that they never wait behind the cores' queued work. The
 * cores do read incoming heartbeats from their sockets, but those arrive on connections that carry
 * no data.
 */
public final class NodeEventLoops implements AutoCloseable {

  private final int cores;
  private final EventLoopGroup workers;
  private final EventLoop control;
  private final List<CoreEventLoop> each = new ArrayList<>();
  private boolean placesMemory;
  private volatile boolean closing;

  /** Starts the loops. If {@code cores} is 0, one loop is started and is never pinned. */
  public NodeEventLoops(int cores) {
    this.cores = cores;
    workers = NativeSockets.newLoops(Math.max(1, cores), "core");
    control = NativeSockets.newLoops(1, "control").next();
    workers.forEach(loop -> each.add(new CoreEventLoop(each.size(), (EventLoop) loop)));
  }

  public EventLoopGroup workers() {
    return workers;
  }

  public List<CoreEventLoop> each() {
    return List.copyOf(each);
  }

  public EventLoop control() {
    return control;
  }

  /**
   * Pins the loops to CPUs if the policy allows it. Call this before the store is first written, so
   * that each partition's pages are allocated on the NUMA node of its core.
   */
  public Pinning pin(PinningPolicy policy) {
    CpuTopology machine = CpuTopology.ofThisMachine();
    Pinning pinning = policy.decide(cores, machine);
    for (int i = 0; i < pinning.getCpusCount(); i++) {
      int cpu = pinning.getCpus(i);
      if (!each.get(i)
          .loop()
          .submit(() -> CpuAffinity.pinThisThread(cpu))
          .syncUninterruptibly()
          .getNow()) {
        return policy.unpinned(
            "Unsupported",
            "sched_setaffinity was refused for CPU " + cpu + ". Check the pod's seccomp profile.");
      }
      each.get(i).setNumaNode(machine.numaNodeOf(cpu));
    }
    placesMemory = pinning.getPinned() && machine.hasSeveralNumaNodes();
    return pinning;
  }

  /**
   * Asks for the memory to be on the core's NUMA node. A refusal is harmless, because the core
   * touches the memory first, which has the same effect while that NUMA node has room.
   */
  public void placeBeside(CoreEventLoop core, MemorySegment memory) {
    if (placesMemory) {
      CpuAffinity.prefer(memory, core.numaNode());
    }
  }

  /** Returns whether {@link #close} has begun. */
  public boolean isClosing() {
    return closing;
  }

  /**
   * Returns once the loops have ended. The control loop ends last, because the others hand it
   * heartbeats and orders for as long as they run.
   */
  @Override
  public void close() {
    closing = true;
    workers.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    control.parent().shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
  }
}
