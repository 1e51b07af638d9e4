package dev.shoal.analyzer.server;

import com.hazelcast.core.HazelcastException;
import com.hazelcast.core.HazelcastInstanceNotActiveException;
import dev.shoal.analyzer.grid.HazelcastGrid;
import dev.shoal.analyzer.sampling.AnalyzerBounds;
import dev.shoal.fleet.v1.AnalyzerGrpc;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.GetOverviewRequest;
import dev.shoal.fleet.v1.GetPlanRequest;
import dev.shoal.fleet.v1.GetSamplesRequest;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Overview;
import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.fleet.v1.Samples;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.protocol.routing.PlanTransfer;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * The analyzer's gRPC service. Any replica stores the samples of the reports that reach it. The
 * leader answers calls from its loop, and every other replica forwards them to the leader.
 */
final class AnalyzerService extends AnalyzerGrpc.AnalyzerImplBase implements AutoCloseable {
  private static final int DEADLINE_SECONDS = 5;

  private sealed interface Role extends AutoCloseable {
    @Override
    void close();
  }

  private record Leading(AnalyzerLoopDriver driver) implements Role {
    @Override
    public void close() {
      driver.close();
    }
  }

  private record Following(ManagedChannel channel) implements Role {
    AnalyzerGrpc.AnalyzerBlockingStub stub() {
      return AnalyzerGrpc.newBlockingStub(channel)
          .withDeadlineAfter(DEADLINE_SECONDS, TimeUnit.SECONDS);
    }

    @Override
    public void close() {
      channel.shutdownNow();
    }
  }

  private final HazelcastGrid grid;
  private final MutualTls tls;
  private final AnalyzerBounds bounds;
  private final LongAdder reports = new LongAdder();
  private volatile AnalyzerStatus lastStatus = AnalyzerStatus.getDefaultInstance();

  private @Nullable Role role;
  private Optional<String> leader = Optional.empty();

  AnalyzerService(HazelcastGrid grid, MutualTls tls, AnalyzerBounds bounds) {
    this.bounds = bounds;
    this.tls = tls;
    this.grid = grid;
  }

  @Override
  public void report(NodeReport report, StreamObserver<Tracking> answer) {
    reports.increment();
    Tracking tracking;
    try {
      tracking =
          switch (role()) {
            case Leading(AnalyzerLoopDriver driver) -> driver.report(report);
            case Following following -> following.stub().report(report);
          };

      grid.intervalSamples().add(tracking.getStretch(), report);
    } catch (StatusRuntimeException | HazelcastException | HazelcastInstanceNotActiveException e) {
      answer.onError(Status.UNAVAILABLE.withDescription(e.getMessage()).asException());
      return;
    }
    reply(answer, tracking);
  }

  @Override
  public void sync(AnalyzerOrders orders, StreamObserver<AnalyzerStatus> answer) {
    switch (role()) {
      case Leading(AnalyzerLoopDriver driver) -> {
        lastStatus = driver.sync(orders);
        reply(answer, lastStatus);
      }
      case Following following ->
          AnalyzerGrpc.newStub(following.channel())
              .withDeadlineAfter(DEADLINE_SECONDS, TimeUnit.SECONDS)
              .sync(orders, answer);
    }
  }

  @Override
  public void getOverview(GetOverviewRequest request, StreamObserver<Overview> answer) {
    reply(answer, overview());
  }

  @Override
  public void getSamples(GetSamplesRequest request, StreamObserver<Samples> answer) {
    reply(answer, samples(request.getCursor()));
  }

  /** Answers the download of a plan. A follower asks the leader only if Hazelcast cannot answer. */
  Optional<Iterator<PlanChunk>> plan(GetPlanRequest request) {
    return switch (role()) {
      case Leading(AnalyzerLoopDriver driver) -> driver.plan(request);
      case Following following ->
          grid.plans()
              .answer(request)
              .or(() -> Optional.of(PlanTransfer.download(following.channel(), request)));
    };
  }

  /** Throws {@link StatusRuntimeException} if the leader does not answer. */
  Overview overview() {
    return switch (role()) {
      case Leading(AnalyzerLoopDriver driver) -> driver.overview();
      case Following following ->
          following.stub().getOverview(GetOverviewRequest.getDefaultInstance());
    };
  }

  /** Throws as {@link #overview} does. */
  Samples samples(long cursor) {
    return switch (role()) {
      case Leading(AnalyzerLoopDriver driver) -> driver.samples(cursor);
      case Following following ->
          following.stub().getSamples(GetSamplesRequest.newBuilder().setCursor(cursor).build());
    };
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

  /** The status that fleet control was last given while this replica was the leader. */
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
              ? new Following(GrpcTransport.channel(current.get(), tls).build())
              : new Leading(new AnalyzerLoopDriver(grid, tls, bounds));
    }
    return role;
  }

  private static <T> void reply(StreamObserver<T> answer, T value) {
    answer.onNext(value);
    answer.onCompleted();
  }
}
