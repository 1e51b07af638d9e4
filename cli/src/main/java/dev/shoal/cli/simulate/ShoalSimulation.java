package dev.shoal.cli.simulate;

import dev.shoal.analyzer.learning.GroupLearner;
import dev.shoal.analyzer.learning.InMemoryObjectLabels;
import dev.shoal.analyzer.loop.AnalyzerLoop;
import dev.shoal.analyzer.review.PlanCandidate;
import dev.shoal.analyzer.review.ReviewResult;
import dev.shoal.analyzer.review.ReviewSources;
import dev.shoal.analyzer.review.ReviewTask;
import dev.shoal.analyzer.sampling.AnalyzerBounds;
import dev.shoal.analyzer.sampling.InMemoryIntervalSamples;
import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.cli.trace.Trace;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.fleet.v1.Tracking;
import java.util.LinkedHashMap;
import java.util.Optional;
import java.util.SequencedMap;

/**
 * Runs Shoal's whole planning loop on a clock that counts each request as a millisecond. It stands
 * in for fleet control, and approves every plan. The analyzer's review of its samples takes one
 * tick of that loop, and so does a roll-out.
 */
final class ShoalSimulation implements CachingScheme {
  private final ModelFleet fleet;
  private final GroupLearner learner =
      new GroupLearner(new InMemoryObjectLabels(AnalyzerBounds.DEFAULT.objectLabels()));
  private final AnalyzerLoop loop =
      new AnalyzerLoop(AnalyzerBounds.DEFAULT, learner, WorkloadSample.EMPTY, 0, 0);
  private final InMemoryIntervalSamples samples = new InMemoryIntervalSamples();
  private final AnalyzerOrders.Builder orders = AnalyzerOrders.newBuilder();
  private final SequencedMap<Long, Proposal> applied = new LinkedHashMap<>();
  private Optional<ReviewTask> running = Optional.empty();
  private Optional<PlanCandidate> found = Optional.empty();
  private long nowMillis;

  ShoalSimulation(ModelFleet fleet, PlanningSettings settings) {
    this.fleet = fleet;
    orders.setSettings(settings).setView(fleet.view());
  }

  @Override
  public void serve(Trace.Request request, CostCounters counters) {
    if (nowMillis % AnalyzerLoop.TICK_MILLIS == 0) {
      tick();
    }
    fleet.serve(request, counters);
    nowMillis++;
  }

  /**
   * The applied plans, keyed by the number of requests that had been served when each came into
   * force.
   */
  SequencedMap<Long, Proposal> applied() {
    return applied;
  }

  private void tick() {
    Proposal proposal = loop.sync(orders.build(), nowMillis).getProposal();
    found.filter(candidate -> candidate.proposal().equals(proposal)).ifPresent(this::apply);
    fleet.reportTo(this::report);
    running
        .map(review -> review.run(new ReviewSources(samples, learner, fleet)))
        .ifPresent(this::conclude);
    running = loop.tick(nowMillis);
    samples.retain(loop.intervals());
  }

  private Tracking report(NodeReport report) {
    Tracking tracking = loop.report(report, nowMillis);
    samples.add(tracking.getStretch(), report);
    learner.learn(report);
    return tracking;
  }

  private void conclude(ReviewResult result) {
    found = result.candidate();
    loop.conclude(result, nowMillis);
  }

  private void apply(PlanCandidate candidate) {
    int number = candidate.proposal().getNumber();
    applied.put(nowMillis, candidate.proposal());
    fleet.follow(candidate.table());
    loop.sync(orders.setActivePlan(number).setLastPlan(number).build(), nowMillis);
    loop.supply(candidate.table());
  }
}
