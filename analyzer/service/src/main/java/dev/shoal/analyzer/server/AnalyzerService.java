package dev.shoal.analyzer.server;

import dev.shoal.analyzer.sharing.Grid;
import dev.shoal.fleet.v1.AnalyzerGrpc;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.protocol.transport.Grpc;
import dev.shoal.protocol.trust.Tls;
import io.grpc.ManagedChannel;
import io.grpc.stub.StreamObserver;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Answers from the loop if this replica leads, and otherwise passes the call to the one that does.
 */
final class AnalyzerService extends AnalyzerGrpc.AnalyzerImplBase implements AutoCloseable {
  private static final int DEADLINE_SECONDS = 5;

  private sealed interface Role extends AutoCloseable {
    @Override
    void close();
  }

  private record Leading(LoopDriver driver) implements Role {
    @Override
    public void close() {
      driver.close();
    }
  }

  private record Following(ManagedChannel channel) implements Role {
    AnalyzerGrpc.AnalyzerStub stub() {
      return AnalyzerGrpc.newStub(channel).withDeadlineAfter(DEADLINE_SECONDS, TimeUnit.SECONDS);
    }

    @Override
    public void close() {
      channel.shutdownNow();
    }
  }

  private final Grid grid;
  private final Tls tls;
  private final LongAdder reports = new LongAdder();
  private volatile AnalyzerStatus lastStatus = AnalyzerStatus.getDefaultInstance();
  private @Nullable Role role;
  private Optional<String> leader = Optional.empty();

  AnalyzerService(Grid grid, Tls tls) {
    this.tls = tls;
    this.grid = grid;
  }

  @Override
  public void report(NodeReport report, StreamObserver<Tracking> answer) {
    reports.increment();
    switch (role()) {
      case Leading(LoopDriver driver) -> reply(answer, driver.report(report));
      case Following following -> following.stub().report(report, answer);
    }
  }

  @Override
  public void sync(AnalyzerOrders orders, StreamObserver<AnalyzerStatus> answer) {
    switch (role()) {
      case Leading(LoopDriver driver) -> {
        lastStatus = driver.sync(orders);
        reply(answer, lastStatus);
      }
      case Following following -> following.stub().sync(orders, answer);
    }
  }

  @Override
  public synchronized void close() {
    if (role != null) {
      role.close();
      role = null;
    }
  }

  long reports() {
    return reports.sum();
  }

  /** What control was last told while this replica led. */
  AnalyzerStatus lastStatus() {
    return lastStatus;
  }

  private synchronized Role role() {
    Optional<String> current = grid.otherLeader();
    if (role == null || !current.equals(leader)) {
      close();
      leader = current;
      role =
          current.isPresent()
              ? new Following(Grpc.channel(current.get(), tls).build())
              : new Leading(new LoopDriver(grid, tls));
    }
    return role;
  }

  private static <T> void reply(StreamObserver<T> answer, T value) {
    answer.onNext(value);
    answer.onCompleted();
  }
}
