package dev.shoal.node.server;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.coherence.NodeRuntime;
import dev.shoal.node.cores.CoreEventLoop;
import dev.shoal.node.cores.NodeEventLoops;
import dev.shoal.node.cores.PartitionExecutor;
import dev.shoal.node.messaging.PeerOutbox;
import dev.shoal.node.peers.BatchingOutbox;
import dev.shoal.node.peers.PeerStreamPool;
import dev.shoal.node.store.ClockReading;
import dev.shoal.runtime.tls.MutualTls;
import io.netty.channel.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * The {@link NodeRuntime} of a real node: Netty event loops, links, gRPC streams and the system's
 * clocks.
 */
final class NettyNodeRuntime implements NodeRuntime, AutoCloseable {
  private static final long TICK_MILLIS = 25;
  private static final long CONTROL_BACKLOG_BYTES = 2 << 20;

  private final NodeEventLoops loops;
  private final Consumer<Throwable> onFault;
  private final PeerStreamPool data;
  private final PeerStreamPool control;
  private final List<PartitionExecutor> executors = new ArrayList<>();
  private final List<PeerOutbox> outboxes = new ArrayList<>();

  /**
   * Creates the runtime. {@code onFault} receives any exception that a task throws, after which the
   * node's state cannot be trusted.
   */
  NettyNodeRuntime(
      NodeEventLoops loops,
      int partitions,
      long backlogBytes,
      MutualTls tls,
      Consumer<Throwable> onFault) {
    this.loops = loops;
    this.onFault = onFault;
    data = new PeerStreamPool(loops.workers(), backlogBytes, tls, /* withLinks= */ true);
    control =
        new PeerStreamPool(loops.control(), CONTROL_BACKLOG_BYTES, tls, /* withLinks= */ false);
    List<CoreEventLoop> cores = loops.each();
    for (CoreEventLoop core : cores) {
      outboxes.add(new BatchingOutbox(task -> core.loop().execute(guarded(task)), data::send));
    }
    for (int i = 0; i < partitions; i++) {
      executors.add(new PartitionExecutor(cores.get(i % cores.size())));
    }
  }

  List<PartitionExecutor> executors() {
    return List.copyOf(executors);
  }

  /**
   * Starts the node's periodic ticks. {@code alsoOnControl} runs on the control loop after each of
   * that loop's ticks.
   */
  void drive(CoherentNode node, Runnable alsoOnControl) {
    for (int i = 0; i < node.store().partitionCount(); i++) {
      int partition = i;
      Runnable tick = () -> node.tickPartition(partition);
      repeat(executors.get(i).core().loop(), () -> promptExecutor(partition).execute(tick));
    }
    repeat(
        loops.control(),
        () -> {
          node.tickControl();
          data.retain(node.view());
          control.retain(node.view());
          alsoOnControl.run();
        });
  }

  Executor controlExecutor() {
    return task -> loops.control().execute(guarded(task));
  }

  @Override
  public ClockReading now() {
    return ClockReading.now();
  }

  @Override
  public Executor executor(int partition) {
    return task -> executors.get(partition).execute(guarded(task));
  }

  @Override
  public Executor promptExecutor(int partition) {
    return task -> executors.get(partition).executePromptly(guarded(task));
  }

  @Override
  public PeerOutbox outbox(int partition) {
    PartitionExecutor executor = executors.get(partition);
    return (view, to, message) ->
        outboxes.get(executor.runningOn().number()).send(view, to, message);
  }

  @Override
  public void sendControl(Member to, Envelope envelope) {
    control.send(to, envelope);
  }

  @Override
  public void close() {
    data.close();
    control.close();
  }

  private void repeat(EventLoop loop, Runnable tick) {
    loop.scheduleWithFixedDelay(guarded(tick), 0, TICK_MILLIS, TimeUnit.MILLISECONDS);
  }

  private Runnable guarded(Runnable task) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException | Error e) {
        if (!loops.isClosing()) {
          onFault.accept(e);
        }
      }
    };
  }
}
