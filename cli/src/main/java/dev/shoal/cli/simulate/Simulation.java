package dev.shoal.cli.simulate;

import dev.shoal.analyzer.loop.Loop;
import dev.shoal.analyzer.reviewing.Finding;
import dev.shoal.analyzer.reviewing.Review;
import dev.shoal.analyzer.reviewing.Verdict;
import dev.shoal.analyzer.sampling.Sample;
import dev.shoal.analyzer.sampling.Tallies;
import dev.shoal.cli.trace.Trace;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.PlanningSettings;
import dev.shoal.fleet.v1.Proposal;
import java.util.LinkedHashMap;
import java.util.Optional;
import java.util.SequencedMap;

/**
 * Shoal's whole loop, on a clock that counts each request as a millisecond. It stands in for
 * control, and approves every plan. A review takes one tick, and so does a roll-out.
 */
final class Simulation implements SetUp {
  private final ModelFleet fleet;
  private final Loop loop = new Loop(Sample.EMPTY, 0, 0);
  private final Tallies window = new Tallies();
  private final AnalyzerOrders.Builder orders = AnalyzerOrders.newBuilder();
  private final SequencedMap<Long, Proposal> applied = new LinkedHashMap<>();
  private Optional<Review> running = Optional.empty();
  private Optional<Finding> found = Optional.empty();
  private long now;

  Simulation(ModelFleet fleet, PlanningSettings settings) {
    this.fleet = fleet;
    orders.setSettings(settings);
    fleet
        .names()
        .forEach(name -> orders.getViewBuilder().addMembers(Member.newBuilder().setName(name)));
  }

  @Override
  public void serve(Trace.Request request, Ledger ledger) {
    if (now % Loop.TICK_MILLIS == 0) {
      tick();
    }
    fleet.serve(request, ledger);
    now++;
  }

  /** By the count of requests at which each came into force. */
  SequencedMap<Long, Proposal> applied() {
    return applied;
  }

  private void tick() {
    Proposal proposal = loop.sync(orders.build(), now).getProposal();
    found.filter(finding -> finding.proposal().equals(proposal)).ifPresent(this::apply);
    fleet.reportTo(loop, window, now);
    running.map(review -> review.run(window)).ifPresent(this::conclude);
    running = loop.tick(now);
    window.retain(loop.stretches());
  }

  private void conclude(Verdict verdict) {
    found = verdict.finding();
    loop.conclude(verdict, now);
  }

  private void apply(Finding finding) {
    int number = finding.proposal().getNumber();
    applied.put(now, finding.proposal());
    fleet.follow(finding.table());
    loop.sync(orders.setActivePlan(number).setLastPlan(number).build(), now);
    loop.supply(finding.table());
  }
}
