package dev.shoal.node.tracking;

import dev.shoal.fleet.v1.AnalyzerGrpc;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.node.coherence.CoherentNode;
import dev.shoal.node.cores.CoreEventLoop;
import dev.shoal.protocol.pod.NodeMemoryBudget;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.List;
import java.util.function.IntSupplier;

/**
 * Sends the node's counters and samples to the analyzer twice a second, on a virtual thread. The
 * node serves clients in the same way whether or not an analyzer answers.
 */
public final class AnalyzerReporter implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(AnalyzerReporter.class.getName());
  private static final Duration INTERVAL = Duration.ofMillis(500);
  private static final Duration DEADLINE = Duration.ofSeconds(5);

  private final CoherentNode node;
  private final AccessTracker tracker;
  private final IntSupplier activePlan;
  private final List<CoreEventLoop> cores;
  private final MutualTls tls;
  private final Thread thread;
  private volatile String address = "";

  public AnalyzerReporter(
      CoherentNode node,
      AccessTracker tracker,
      IntSupplier activePlan,
      List<CoreEventLoop> cores,
      MutualTls tls) {
    this.cores = cores;
    this.tls = tls;
    this.node = node;
    this.tracker = tracker;
    this.activePlan = activePlan;
    thread = Thread.ofVirtual().name("reporter").start(this::run);
  }

  /** Sets the analyzer's address. An empty address stops the reports. */
  public void reportTo(String analyzerAddress) {
    address = analyzerAddress;
  }

  @Override
  public void close() {
    thread.interrupt();
  }

  private void run() {
    try {
      while (true) {
        String target = address;
        if (target.isEmpty()) {
          Thread.sleep(INTERVAL);
        } else {
          reportWhileAt(target);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void reportWhileAt(String target) throws InterruptedException {
    ManagedChannel channel = GrpcTransport.channel(target, tls).build();
    try {
      Tracking tracking = Tracking.getDefaultInstance();
      while (address.equals(target)) {
        tracking = report(channel, tracking.getSendDigest());
        tracker.follow(tracking);
        Thread.sleep(INTERVAL);
      }
    } finally {
      tracker.follow(Tracking.getDefaultInstance());
      channel.shutdownNow();
    }
  }

  private Tracking report(ManagedChannel channel, boolean withDigest) {
    if (!node.view().isMember()) {
      return Tracking.getDefaultInstance();
    }
    NodeReport.Builder report =
        tracker
            .report()
            .setName(node.name())
            .setIncarnation(node.incarnation())
            .setActivePlan(activePlan.getAsInt())
            .setTimings(node.evictionPolicy().latencies().take())
            .setMaxGroupEntries(NodeMemoryBudget.groupEntriesIn(Runtime.getRuntime().maxMemory()))
            .setUsage(node.store().usage());
    cores.forEach(core -> report.addLoopBusyNanos(core.busyNanos()));
    if (withDigest) {
      report.setDigest(node.bloomFilter().join().toBytes());
    }
    try {
      return AnalyzerGrpc.newBlockingStub(channel)
          .withDeadlineAfter(DEADLINE)
          .report(report.build());
    } catch (StatusRuntimeException e) {
      LOG.log(Level.DEBUG, "the analyzer did not take a report", e);
      channel.resetConnectBackoff();
      return Tracking.getDefaultInstance();
    }
  }
}
