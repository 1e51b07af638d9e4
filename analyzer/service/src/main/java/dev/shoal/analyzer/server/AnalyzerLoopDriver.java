package dev.shoal.analyzer.server;

import com.hazelcast.core.HazelcastException;
import dev.shoal.analyzer.grid.HazelcastGrid;
import dev.shoal.analyzer.learning.GroupLearner;
import dev.shoal.analyzer.loop.AnalyzerLoop;
import dev.shoal.analyzer.overview.FleetOverviewBuilder;
import dev.shoal.analyzer.review.PlanCandidate;
import dev.shoal.analyzer.review.ReviewResult;
import dev.shoal.analyzer.review.ReviewSources;
import dev.shoal.analyzer.review.ReviewTask;
import dev.shoal.analyzer.sampling.AnalyzerBounds;
import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.GetPlanRequest;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Overview;
import dev.shoal.fleet.v1.PlanChunk;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.fleet.v1.Samples;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.runtime.tls.MutualTls;
import java.time.Instant;
import java.util.HashSet;
import java.util.Iterator;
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
 * plans, and runs reviews. Every call into the loop holds this object's lock, and learning,
 * reviews, Hazelcast calls and fetches run outside it.
 */
final class AnalyzerLoopDriver implements AutoCloseable {
  private static final Logger LOG = Logger.getLogger(AnalyzerLoopDriver.class);

  private final HazelcastGrid grid;
  private final PlanArchive plans;
  private final ReviewSources sources;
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

  AnalyzerLoopDriver(HazelcastGrid grid, MutualTls tls, AnalyzerBounds bounds) {
    this.grid = grid;
    MemberCalls members = new MemberCalls(() -> orders.getView(), tls);
    plans = new PlanArchive(grid.plans(), members, () -> orders);
    sources =
        new ReviewSources(grid.intervalSamples(), new GroupLearner(grid.objectLabels()), members);
    loop =
        new AnalyzerLoop(
            bounds,
            sources.learner(),
            inherit(),
            ThreadLocalRandom.current().nextLong(Long.MAX_VALUE / 2),
            nowMillis());
    overviewBuilder =
        new FleetOverviewBuilder(
            ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE / 2), nowMillis());
    repeat(this::discardIntervals);
    repeat(() ->
        locked(() -> loop.tick(nowMillis())).ifPresent(due -> threads.execute(() -> run(due))));
    repeat(() ->
        locked(loop::wantedPlan).ifPresent(number -> plans.fetch(number).ifPresent(this::supply)));
  }

  Tracking report(NodeReport report) {
    Tracking tracking =
        locked(() -> overviewBuilder.report(report, loop.report(report, nowMillis()), nowMillis()));
    locked(() -> loop.forLearner(report)).ifPresent(sources.learner()::learn);
    return tracking;
  }

  Optional<Iterator<PlanChunk>> plan(GetPlanRequest request) {
    return plans.answer(request);
  }

  AnalyzerStatus sync(AnalyzerOrders next) {
    orders = next;
    plans.discardPast();
    return locked(
        () -> overviewBuilder.sync(next, loop.sync(next, nowMillis()), nowMillis(), Instant.now()));
  }

  Overview overview() {
    return locked(() -> overviewBuilder.overview(nowMillis()));
  }

  Samples samples(long cursor) {
    return locked(() -> overviewBuilder.samples(cursor, nowMillis()));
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
    ReviewResult result = ReviewResult.noPlan("");
    try {
      long start = nowMillis();
      ReviewResult found = review.run(sources);
      found.candidate().ifPresent(candidate -> publish(candidate, nowMillis() - start));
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

    Proposal proposal = candidate.proposal();
    plans.add(candidate.table());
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

  private synchronized void supply(PlanTable plan) {
    loop.supply(plan);
  }

  private synchronized void conclude(ReviewResult result) {
    loop.conclude(result, nowMillis());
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

  private static long nowMillis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
  }
}
