package dev.shoal.node.server;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.coherence.Machinery;
import dev.shoal.node.coherence.Node;
import dev.shoal.node.cores.Core;
import dev.shoal.node.cores.Lane;
import dev.shoal.node.cores.Loops;
import dev.shoal.node.exchange.Outbox;
import dev.shoal.node.peers.BatchingOutbox;
import dev.shoal.node.peers.Links;
import dev.shoal.node.store.Moment;
import dev.shoal.protocol.trust.Tls;
import io.netty.channel.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Event loops, gRPC streams and the system's clocks. */
final class LiveMachinery implements Machinery, AutoCloseable {
  private static final long TICK_MILLIS = 25;
  private static final long CONTROL_BACKLOG_BYTES = 2 << 20;

  private final Loops loops;
  private final Consumer<Throwable> onFault;
  private final Links data;
  private final Links control;
  private final List<Lane> lanes = new ArrayList<>();
  private final List<Outbox> outboxes = new ArrayList<>();

  /** {@code onFault} hears of a task that threw, after which the node's state cannot be trusted. */
  LiveMachinery(
      Loops loops, int partitions, long backlogBytes, Tls tls, Consumer<Throwable> onFault) {
    this.loops = loops;
    this.onFault = onFault;
    data = new Links(loops.workers(), loops.clientChannel(), backlogBytes, tls);
    control = new Links(loops.control(), loops.clientChannel(), CONTROL_BACKLOG_BYTES, tls);
    List<Core> cores = loops.each();
    for (Core core : cores) {
      outboxes.add(new BatchingOutbox(task -> core.loop().execute(guarded(task)), data::send));
    }
    for (int i = 0; i < partitions; i++) {
      lanes.add(new Lane(cores.get(i % cores.size())));
    }
  }

  List<Lane> lanes() {
    return List.copyOf(lanes);
  }

  /** Starts the node's ticks. {@code alsoOnControl} runs after each of the control loop's. */
  void drive(Node node, Runnable alsoOnControl) {
    for (int i = 0; i < node.store().partitionCount(); i++) {
      int partition = i;
      Runnable tick = () -> node.tickPartition(partition);
      repeat(lanes.get(i).core().loop(), () -> promptExecutor(partition).execute(tick));
    }
    repeat(
        loops.control(),
        () -> {
          node.tickControl();
          data.retain(node.roster());
          control.retain(node.roster());
          alsoOnControl.run();
        });
  }

  Executor controlExecutor() {
    return task -> loops.control().execute(guarded(task));
  }

  @Override
  public Moment now() {
    return Moment.now();
  }

  @Override
  public Executor executor(int partition) {
    return task -> lanes.get(partition).execute(guarded(task));
  }

  @Override
  public Executor promptExecutor(int partition) {
    return task -> lanes.get(partition).executePromptly(guarded(task));
  }

  @Override
  public Outbox outbox(int partition) {
    Lane lane = lanes.get(partition);
    return (roster, to, message) ->
        outboxes.get(lane.runningOn().number()).send(roster, to, message);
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
        if (!loops.control().isShuttingDown()) {
          onFault.accept(e);
        }
      }
    };
  }
}
