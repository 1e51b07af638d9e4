package dev.shoal.node.cores;

import dev.shoal.fleet.v1.Pinning;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * One event loop for each core, which serves connections and is the only writer of its partitions,
 * and one more for views and heartbeats, which never waits behind their queued work. Only the
 * reading of incoming heartbeats, each on a connection of its own, is left to the cores.
 */
public final class NodeEventLoops implements AutoCloseable {
  private static final boolean EPOLL = Epoll.isAvailable();

  private final int cores;
  private final EventLoopGroup workers;
  private final EventLoop control;
  private final List<CoreEventLoop> each = new ArrayList<>();
  private boolean placesMemory;

  /** With 0 cores there is one loop all the same. */
  public NodeEventLoops(int cores) {
    this.cores = cores;
    workers = group(Math.max(1, cores), "core");
    control = group(1, "control").next();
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

  public Class<? extends ServerChannel> serverChannel() {
    return EPOLL ? EpollServerSocketChannel.class : NioServerSocketChannel.class;
  }

  public Class<? extends SocketChannel> clientChannel() {
    return EPOLL ? EpollSocketChannel.class : NioSocketChannel.class;
  }

  /** To be called before the store is first written, so that its pages land beside their core. */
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

  /** Where this is refused, first touch by the core does the same while its NUMA node has room. */
  public void placeBeside(CoreEventLoop core, MemorySegment memory) {
    if (placesMemory) {
      CpuAffinity.prefer(memory, core.numaNode());
    }
  }

  /** Returns once the loops have ended. */
  @Override
  public void close() {
    control.parent().shutdownGracefully(0, 1, TimeUnit.SECONDS);
    workers.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    control.parent().terminationFuture().awaitUninterruptibly();
  }

  private static EventLoopGroup group(int threads, String name) {
    DefaultThreadFactory factory = new DefaultThreadFactory(name, true);
    return EPOLL
        ? new EpollEventLoopGroup(threads, factory)
        : new NioEventLoopGroup(threads, factory);
  }
}
