package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.counters.CostWeightEstimator;
import dev.shoal.analyzer.counters.CounterHistory;
import dev.shoal.analyzer.counters.CounterReading;
import dev.shoal.analyzer.counters.DriftDetector;
import dev.shoal.analyzer.learning.GroupLearner;
import dev.shoal.analyzer.learning.LearnerSettings;
import dev.shoal.analyzer.loop.AnalyzerLoopState.Idle;
import dev.shoal.analyzer.loop.AnalyzerLoopState.InSession;
import dev.shoal.analyzer.loop.AnalyzerLoopState.Proposing;
import dev.shoal.analyzer.loop.AnalyzerLoopState.Resting;
import dev.shoal.analyzer.loop.AnalyzerLoopState.ReviewRunning;
import dev.shoal.analyzer.loop.AnalyzerLoopState.Reviewing;
import dev.shoal.analyzer.loop.AnalyzerLoopState.Sampling;
import dev.shoal.analyzer.loop.AnalyzerLoopState.Stopping;
import dev.shoal.analyzer.loop.AnalyzerLoopState.Superseded;
import dev.shoal.analyzer.review.ReviewResult;
import dev.shoal.analyzer.review.ReviewTask;
import dev.shoal.analyzer.sampling.AnalyzerBounds;
import dev.shoal.analyzer.sampling.IntervalSamples;
import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.Drift;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.protocol.routing.PlanTable;
import java.util.HashSet;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Decides when to sample the traffic, review the evidence and propose a plan. Events and a clock in
 * milliseconds go in, and answers and reviews to run come out. Not safe for use by several threads.
 *
 * <p>{@link AnalyzerLoopState} lists the states and the transitions. A sampling session ends only
 * when a review of a whole window finds nothing that pays and has nothing more to learn, so a plan
 * made from thin or mixed evidence is always looked at again.
 */
public final class AnalyzerLoop {
  /** How often {@link #tick} is to be called. */
  public static final long TICK_MILLIS = 500;

  private static final long RECENT_MILLIS = 4000;

  /**
   * The most key accesses that all nodes together sample for one round of reports. They share it,
   * so that the analyzer's intake does not grow with the fleet.
   */
  private static final int FLEET_SAMPLE_BUDGET = 1 << 18;

  private final CounterHistory counters = new CounterHistory();
  private final DriftDetector driftDetector = new DriftDetector();
  private final MemberInventory members = new MemberInventory();
  private final CostWeightEstimator prices = new CostWeightEstimator();
  private final ProbationTracker probations = new ProbationTracker();
  private final CurrentOrders orders = new CurrentOrders();
  private final PlanningLevel level;
  private final ReviewFactory reviews;
  private final GroupLearner learner;
  private final AtomicLong lastInterval;
  private FirstPlanReading measurement = new FirstPlanReading(0);
  private long lastTickMillis;
  private AnalyzerLoopState state;
  private String lastVerdict = "";
  private boolean hasSeenOrMadePlan;

  /**
   * Starts the loop with planning off, until the first orders arrive.
   *
   * @param learner is turned on and off by the loop. The caller must pass it every report, as
   *     {@link #forLearner} returns it.
   * @param inherited the evidence of the replica that ran the loop before, or an empty sample
   * @param intervalsFrom where the numbers of sampling intervals start. It must not be negative,
   *     and must be far from those of any earlier loop, whose samples may still be stored.
   */
  public AnalyzerLoop(
      AnalyzerBounds bounds,
      GroupLearner learner,
      WorkloadSample inherited,
      long intervalsFrom,
      long nowMillis) {
    this.learner = learner;
    level = new PlanningLevel(bounds);
    reviews = new ReviewFactory(orders, members, prices, probations, level);
    lastInterval = new AtomicLong(intervalsFrom);
    lastTickMillis = nowMillis;
    state = new Idle(inherited);
  }

  /**
   * Takes a node's report, and answers with what the node is to track next and with the sampling
   * interval under which the report's samples are to be stored.
   */
  public Tracking report(NodeReport report, long nowMillis) {
    if (!members.isActive(report.getName())) {
      return Tracking.getDefaultInstance();
    }
    counters.record(report, nowMillis);
    if (members.nameInPlans(report.getName()).isEmpty()) {
      // The node samples only for the dashboard or a recorder, if at all.
      return Tracking.newBuilder()
          .setBudget(FLEET_SAMPLE_BUDGET / members.watchableNodes())
          .build();
    }
    members.record(report);
    prices.record(report.getTimings());
    Optional<LearnerSettings> learning =
        isPlanning() ? level.learning(orders, members) : Optional.empty();
    learner.follow(learning);
    long interval = session().map(session -> session.add(report)).orElse(IntervalSamples.NONE);
    return Tracking.newBuilder()
        .setStretch(learning.isPresent() ? IntervalSamples.NONE : interval)
        .setFine(state instanceof InSession)
        .setWatched(state instanceof InSession)
        .setFocused(learning.isPresent())
        .setBudget(FLEET_SAMPLE_BUDGET / members.samplingNodes())
        .build();
  }

  /**
   * Returns the report under its node's name in plans, or empty if plans are not made from that
   * node's samples.
   */
  public Optional<NodeReport> forLearner(NodeReport report) {
    return members
        .nameInPlans(report.getName())
        .map(name ->
            name.equals(report.getName()) ? report : report.toBuilder().setName(name).build());
  }

  /** Takes fleet control's orders, and answers with any drift and proposal. */
  public AnalyzerStatus sync(AnalyzerOrders next, long nowMillis) {
    boolean planChanged = next.getActivePlan() != orders.activePlan();
    boolean settingsChanged = orders.update(next);
    if (state instanceof Proposing(TriggeredSession active, Proposal proposal)
        && proposal.getNumber() <= orders.lastPlan()) {
      state = new Sampling(active);
    }
    if (planChanged) {
      onPlanApplied(nowMillis);
    }
    boolean membersChanged = members.update(next.getView(), nowMillis);
    counters.follow(members.groups());
    if (membersChanged || settingsChanged) {
      startOver(nowMillis);
    }
    return status(nowMillis);
  }

  /** The sampling intervals whose samples are still needed. All others may be discarded. */
  public Set<Long> intervals() {
    Set<Long> needed = new HashSet<>();
    if (state instanceof ReviewRunning review) {
      needed.addAll(review.intervalsInUse());
    }
    session().ifPresent(session -> needed.addAll(session.intervals()));
    return needed;
  }

  /** The number of the plan to beat, if the loop lacks its tables. Pass them to {@link #supply}. */
  public OptionalInt wantedPlan() {
    return orders.missingBaseline();
  }

  public void supply(PlanTable table) {
    orders.supplyBaseline(table);
    level.observe(orders.baseline());
    if (orders.baseline().number() != 0) {
      members.observe(orders.baseline(), !hasSeenOrMadePlan, lastTickMillis);
      hasSeenOrMadePlan = true;
    }
  }

  /**
   * Returns a review to run, whose outcome must reach {@link #conclude} before there is another.
   */
  public Optional<ReviewTask> tick(long nowMillis) {
    long passedMillis = Math.min(nowMillis - lastTickMillis, 2 * TICK_MILLIS);
    lastTickMillis = nowMillis;
    measurement.observe(counters, nowMillis);
    driftDetector.observe(counters, members.judgingNodes(), nowMillis);
    probations.observe(orders.activePlan(), counters, nowMillis);
    if (!isPlanning()) {
      return Optional.empty();
    }
    if (state.drift().isEmpty() && orders.baselineNumber() != 0 && members.judgingNodes() > 0) {
      lookForDrift();
    }
    if (state instanceof Resting(long untilMillis, int nextRestWindows)
        && (nowMillis >= untilMillis
            || probations.failed().isPresent()
            || trafficDrift().isPresent())) {
      state = new Sampling(newSession(WorkloadSample.EMPTY, PlanTrigger.PERIODIC, nextRestWindows));
    }
    session().ifPresent(session -> session.advance(passedMillis));
    return state instanceof Sampling(TriggeredSession active)
        ? startReviewIfDue(active, nowMillis)
        : Optional.empty();
  }

  /**
   * Takes the result of the last review. If that has a plan, its tables must already be stored
   * where nodes can fetch them.
   */
  public void conclude(ReviewResult result, long nowMillis) {
    state =
        switch (state) {
          case Reviewing(TriggeredSession active, _) -> afterReview(active, result, nowMillis);
          case Superseded(TriggeredSession active, _) -> new Sampling(active);
          case Stopping _ -> new Idle(WorkloadSample.EMPTY);
          case Idle _, Sampling _, Proposing _, Resting _ -> state;
        };
  }

  private void onPlanApplied(long nowMillis) {
    if (state instanceof InSession current) {
      state = current.with(current.active().withoutDrift());
    }
    driftDetector.rebase(nowMillis);
    measurement = new FirstPlanReading(nowMillis);
    probations.applied(orders.activePlan(), recent(nowMillis), nowMillis);
  }

  /** Starts over for other members or settings, with the evidence that has been reviewed. */
  private void startOver(long nowMillis) {
    orders.refreshPlannerSettings();
    lastVerdict = "";
    probations.reset();
    driftDetector.rebase(nowMillis);
    if (isPlanning()) {
      WorkloadSample evidence =
          state instanceof Idle(WorkloadSample inherited)
              ? inherited
              : session().map(SamplingSession::past).orElse(WorkloadSample.EMPTY);
      PlanTrigger trigger =
          orders.plannerSettingsChanged() ? PlanTrigger.SETTINGS_CHANGED : PlanTrigger.PERIODIC;
      state = replaceSession(newSession(evidence, trigger, TriggeredSession.MIN_REST_WINDOWS));
    } else if (state instanceof ReviewRunning review) {
      state = new Stopping(review.intervalsInUse());
    } else if (!(state instanceof Idle)) {
      state = new Idle(WorkloadSample.EMPTY);
    }
  }

  /**
   * Starts to look into any drift. If the plan was made for other members, the evidence is still
   * valid and is kept, and a proposal that is open already answers that drift. If the traffic has
   * drifted, the evidence describes the old traffic and is dropped.
   */
  private void lookForDrift() {
    Optional<Drift> ofMembers =
        state instanceof Proposing ? Optional.empty() : members.driftFrom(orders.baseline());
    if (ofMembers.isPresent() && state instanceof InSession current) {
      state = current.with(TriggeredSession.ofDrift(current.active().session(), ofMembers.get()));
      return;
    }
    Optional<Drift> drift = ofMembers.or(this::trafficDrift);
    if (drift.isPresent()) {
      TriggeredSession next =
          TriggeredSession.ofDrift(gatherFrom(WorkloadSample.EMPTY), drift.get());
      state = state instanceof Proposing proposing ? proposing.with(next) : replaceSession(next);
    }
  }

  private AnalyzerLoopState replaceSession(TriggeredSession next) {
    return state instanceof ReviewRunning review
        ? new Superseded(next, review.intervalsInUse())
        : new Sampling(next);
  }

  private Optional<ReviewTask> startReviewIfDue(TriggeredSession active, long nowMillis) {
    Optional<PlanProbation> failed = probations.failed();
    if (failed.isPresent()) {
      state = new Reviewing(active, Set.of());
      return Optional.of(reviews.rollBack(active, failed.get()));
    }
    Optional<CounterReading> recent = recent(nowMillis);
    if (!active.session().isDue() || recent.isEmpty()) {
      return Optional.empty();
    }
    state = new Reviewing(active, active.session().intervals());
    return Optional.of(reviews.search(active, recent.get()));
  }

  private AnalyzerLoopState afterReview(
      TriggeredSession active, ReviewResult result, long nowMillis) {
    active.session().remember(result.evidence());
    lastVerdict = result.verdict();
    if (result.candidate().isPresent()) {
      Proposal proposal = result.candidate().get().proposal();
      probations.proposed(proposal, reviews.rollBackTarget(), orders.windowMillis());
      orders.planProposed(proposal);
      hasSeenOrMadePlan = true;
      return new Proposing(active.afterProposal(), proposal);
    }
    if (!active.session().hasReviewedWholeWindow()) {
      return new Sampling(active);
    }
    // No plan was found for the drift, so later figures are compared with the present ones.
    if (trafficDrift().isPresent()) {
      driftDetector.rebase(nowMillis);
    }
    if (result.stillLearning()) {
      return new Sampling(active.goingOn());
    }
    probations.halveMinGain();
    return active.rest(nowMillis, orders.windowMillis());
  }

  private AnalyzerStatus status(long nowMillis) {
    AnalyzerStatus.Builder status = AnalyzerStatus.newBuilder().setVerdict(verdict());
    counters
        .ofAllSince(nowMillis - RECENT_MILLIS)
        .ifPresent(all -> status.setRecent(all.figures()));
    state.drift().ifPresent(status::setDrift);
    if (state instanceof Proposing(_, Proposal proposal)) {
      status.setProposal(proposal);
    }
    if (orders.activePlan() != 0 && measurement.result().isPresent()) {
      status.setMeasured(measurement.result().get().figures());
      status.setMeasuredPlan(orders.activePlan());
    }
    return status.build();
  }

  private String verdict() {
    if (members.names().size() < 2) {
      return "A plan needs at least two nodes to choose between.";
    }
    if (members.judgingNodes() == 0) {
      return "Attached pods are coming and going. The next review waits until a pool has been unchanged for a minute.";
    }
    return lastVerdict.isEmpty() && state instanceof Sampling
        ? "The next review waits for a few seconds of traffic, and %d sampled calls that have a request type."
            .formatted(SamplingSession.MIN_REVIEWED_CALLS)
        : lastVerdict;
  }

  private TriggeredSession newSession(
      WorkloadSample evidence, PlanTrigger trigger, int restWindows) {
    return new TriggeredSession(gatherFrom(evidence), trigger, Optional.empty(), restWindows);
  }

  private SamplingSession gatherFrom(WorkloadSample evidence) {
    return new SamplingSession(orders.windowMillis(), lastInterval::incrementAndGet, evidence);
  }

  private Optional<SamplingSession> session() {
    return state instanceof InSession current
        ? Optional.of(current.active().session())
        : Optional.empty();
  }

  private Optional<Drift> trafficDrift() {
    return driftDetector.drift(orders.settings().getDriftThresholdPercent());
  }

  private Optional<CounterReading> recent(long nowMillis) {
    return counters.since(nowMillis - RECENT_MILLIS);
  }

  private boolean isPlanning() {
    return orders.plannerSettings().isPresent() && members.names().size() > 1;
  }
}
