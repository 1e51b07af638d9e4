package dev.shoal.analyzer.server;

import com.hazelcast.core.HazelcastException;
import dev.shoal.analyzer.grid.HazelcastGrid;
import dev.shoal.analyzer.loop.AnalyzerLoop;
import dev.shoal.analyzer.overview.FleetOverviewBuilder;
import dev.shoal.analyzer.review.PlanCandidate;
import dev.shoal.analyzer.review.ReviewResult;
import dev.shoal.analyzer.review.ReviewTask;
import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Overview;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.fleet.v1.Samples;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.PlanTransfer;
import dev.shoal.protocol.routing.ViewQueries;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jboss.logging.Logger;

/**
 * Runs the {@link AnalyzerLoop} on the leading replica. It supplies the clock and the tables of
 * plans, and runs reviews. Every call into the loop holds this object's lock, and reviews,
 * Hazelcast calls and fetches run outside it.
 */
final class AnalyzerLoopDriver implements AutoCloseable {
  private static final Logger LOG = Logger.getLogger(AnalyzerLoopDriver.class);

  private final HazelcastGrid grid;
  private final MutualTls tls;
  private final AnalyzerLoop loop;
  private final FleetOverviewBuilder overviewBuilder;

  /**
   * Has a thread for each of four jobs, so that none waits for another: ticks, fetching plans,
   * discarding samples, and reviews.
   */
  private final ScheduledExecutorService threads =
      Executors.newScheduledThreadPool(4, Thread.ofPlatform().name("loop-", 0).daemon().factory());

  /**
   * The previous leader's sampling intervals, which are kept until a review has stored their
   * content as its evidence.
   */
  private volatile Set<Long> inherited = Set.of();

  private volatile AnalyzerOrders orders = AnalyzerOrders.getDefaultInstance();

  AnalyzerLoopDriver(HazelcastGrid grid, MutualTls tls) {
    this.tls = tls;
    this.grid = grid;
    loop =
        new AnalyzerLoop(
            inherit(), ThreadLocalRandom.current().nextLong(Long.MAX_VALUE / 2), now());
    overviewBuilder =
        new FleetOverviewBuilder(
            ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE / 2), now());
    repeat(this::discardIntervals);
    repeat(() -> locked(() -> loop.tick(now())).ifPresent(due -> threads.execute(() -> run(due))));
    repeat(() -> locked(loop::wantedPlan).ifPresent(this::fetch));
  }

  Tracking report(NodeReport report) {
    return locked(() -> overviewBuilder.report(report, loop.report(report, now()), now()));
  }

  AnalyzerStatus sync(AnalyzerOrders next) {
    orders = next;
    return locked(() -> overviewBuilder.sync(next, loop.sync(next, now()), now(), Instant.now()));
  }

  Overview overview() {
    return locked(() -> overviewBuilder.overview(now()));
  }

  Samples samples(long cursor) {
    return locked(() -> overviewBuilder.samples(cursor, now()));
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }

  /**
   * Discards the samples that the loop no longer needs. The stored intervals are listed before the
   * loop is asked, so that one which begins in between is not taken for unneeded.
   */
  private void discardIntervals() {
    Set<Long> unneeded = new HashSet<>(grid.intervalSamples().intervals());
    unneeded.removeAll(locked(loop::intervals));
    unneeded.removeAll(inherited);
    if (!unneeded.isEmpty()) {
      grid.intervalSamples().discard(unneeded);
    }
  }

  private WorkloadSample inherit() {
    try {
      inherited = grid.intervalSamples().intervals();
      return WorkloadSample.sum(grid.reviewed(), 1, grid.intervalSamples().sampleOf(inherited), 1);
    } catch (HazelcastException e) {
      LOG.infof("Starting without the last leader's evidence: %s", e.getMessage());
      return WorkloadSample.EMPTY;
    }
  }

  private void run(ReviewTask review) {
    ReviewResult result = new ReviewResult(WorkloadSample.EMPTY, Optional.empty());
    try {
      long start = now();
      ReviewResult found = review.run(grid.intervalSamples());
      found.candidate().ifPresent(candidate -> publish(candidate, now() - start));
      result = found;
      grid.putReviewed(found.evidence(), orders.getSettings().getWindowMillis());
      inherited = Set.of();
    } catch (RuntimeException e) {
      LOG.warn("A review failed, and the next one will try again", e);
    } finally {
      conclude(result);
    }
  }

  private void publish(PlanCandidate candidate, long millis) {
    AnalyzerOrders known = orders;
    Proposal proposal = candidate.proposal();
    grid.retainPlans(Set.copyOf(List.of(known.getActivePlan(), known.getPendingPlan())));
    grid.putPlan(candidate.table());
    LOG.infof(
        "Found plan %d (%s) in %d ms: %d routes, local %.3f -> %.3f, %d objects to move",
        proposal.getNumber(),
        proposal.getReason(),
        millis,
        proposal.getRoutes(),
        proposal.getBefore().getLocal(),
        proposal.getPredicted().getLocal(),
        proposal.getObjectsToMove());
  }

  private void fetch(int number) {
    grid.plan(number).or(() -> fetchFromMembers(number)).ifPresent(this::supply);
  }

  private Optional<PlanTable> fetchFromMembers(int number) {
    for (Member member : ViewQueries.active(orders.getView())) {
      ManagedChannel channel = GrpcTransport.channel(member.getGrpcAddress(), tls).build();
      try {
        PlanTable plan = PlanTransfer.fetch(channel, number);
        grid.putPlan(plan);
        return Optional.of(plan);
      } catch (StatusRuntimeException e) {
        LOG.debugf("%s did not give plan %d: %s", member.getName(), number, e.getStatus());
      } finally {
        channel.shutdownNow();
      }
    }
    return Optional.empty();
  }

  private synchronized void supply(PlanTable plan) {
    loop.supply(plan);
  }

  private synchronized void conclude(ReviewResult result) {
    loop.conclude(result, now());
  }

  private synchronized <T> T locked(Supplier<T> step) {
    return step.get();
  }

  /**
   * Runs the task at every tick. Exceptions are caught, because an executor never again runs a
   * periodic task that has thrown.
   */
  private void repeat(Runnable task) {
    Runnable guarded =
        () -> {
          try {
            task.run();
          } catch (RuntimeException e) {
            LOG.warn("A step of the loop failed", e);
          }
        };
    threads.scheduleWithFixedDelay(guarded, 0, AnalyzerLoop.TICK_MILLIS, TimeUnit.MILLISECONDS);
  }

  private static long now() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
  }
}
