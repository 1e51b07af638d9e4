package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.counters.CostWeightEstimator;
import dev.shoal.analyzer.counters.CounterHistory;
import dev.shoal.analyzer.counters.CounterReading;
import dev.shoal.analyzer.counters.DriftDetector;
import dev.shoal.analyzer.review.PlanConstraints;
import dev.shoal.analyzer.review.PlanSearchTask;
import dev.shoal.analyzer.review.PlannerSettings;
import dev.shoal.analyzer.review.ReviewContext;
import dev.shoal.analyzer.review.ReviewResult;
import dev.shoal.analyzer.review.ReviewTask;
import dev.shoal.analyzer.review.RollbackTask;
import dev.shoal.analyzer.sampling.IntervalSamples;
import dev.shoal.analyzer.sampling.WorkloadSample;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.Drift;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.fleet.v1.RequestSample;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.planner.model.FleetCapacity;
import dev.shoal.protocol.routing.PlanTable;
import java.util.HashSet;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The analyzer's decisions. Events and a clock in milliseconds go in, and answers and reviews to
 * run come out. Not safe for use by several threads.
 *
 * <p>It is either studying the traffic or resting. A study ends only when a review of a whole
 * window finds nothing that pays, so a plan made from thin or mixed evidence is always looked at
 * again. Drift starts a study afresh. So does the end of a rest, and rests double while nothing is
 * found.
 */
public final class AnalyzerLoop {
  /** How often {@link #tick} is to be called. */
  public static final long TICK_MILLIS = 500;

  private static final long RECENT_MILLIS = 4000;
  private static final int LONGEST_REST_WINDOWS = 16;

  /** The key accesses in one round of reports, so that intake does not grow with the fleet. */
  private static final int FLEET_BUDGET = 1 << 18;

  private final CounterHistory meter = new CounterHistory();
  private final DriftDetector watch = new DriftDetector();
  private final MemberInventory members = new MemberInventory();
  private final CostWeightEstimator prices = new CostWeightEstimator();
  private final RollbackGuard safeguard = new RollbackGuard();
  private final AtomicLong lastStretch;
  private AnalyzerOrders orders = AnalyzerOrders.getDefaultInstance();
  private Optional<PlannerSettings> choices = Optional.empty();
  private PlanTable baseline = PlanTable.NONE;
  private boolean choicesChanged;
  private PlanMeasurement measurement = new PlanMeasurement(0);
  private PlanTrigger cause = PlanTrigger.FIRST_PLAN;
  private WorkloadSample inherited;
  private @Nullable SamplingSession study;
  private @Nullable SamplingSession underReview;
  private Set<Long> stretchesUnderReview = Set.of();
  private @Nullable Drift drift;
  private @Nullable Proposal proposal;
  private long lastTick;
  private long restUntil;
  private int restWindows = 1;

  /**
   * @param inherited the evidence of the replica that ran the loop before, or an empty sample
   * @param stretchesFrom not negative, and far from the numbers that any earlier loop gave
   *     stretches
   */
  public AnalyzerLoop(WorkloadSample inherited, long stretchesFrom, long now) {
    lastStretch = new AtomicLong(stretchesFrom);
    this.inherited = inherited;
    lastTick = now;
  }

  /** Takes no more of the samples than how many calls they have. The answer says where they go. */
  public Tracking report(NodeReport report, long now) {
    if (!members.names().contains(report.getName())) {
      return Tracking.getDefaultInstance();
    }
    meter.record(report, now);
    members.record(report);
    prices.record(report.getTimings());
    long calls = report.getRequestsList().stream().mapToLong(RequestSample::getCalls).sum();
    return Tracking.newBuilder()
        .setStretch(study == null ? IntervalSamples.NONE : study.add(calls))
        .setFine(study != null)
        .setBudget(FLEET_BUDGET / members.names().size())
        .setSendDigest(members.owesDigest(report.getName()))
        .build();
  }

  public AnalyzerStatus sync(AnalyzerOrders next, long now) {
    AnalyzerOrders previous = orders;
    orders = next;
    if (proposal != null && proposal.getNumber() <= next.getLastPlan()) {
      proposal = null;
    }
    if (next.getActivePlan() != previous.getActivePlan()) {
      drift = null;
      watch.rebase(now);
      measurement = new PlanMeasurement(now);
      safeguard.applied(next.getActivePlan(), meter.since(now - RECENT_MILLIS), now);
    }
    if (baseline.number() != baselineNumber()) {
      baseline = PlanTable.NONE;
    }
    boolean membersChanged = members.update(next.getView());
    meter.retain(members.names());
    if (membersChanged || !next.getSettings().equals(previous.getSettings())) {
      reconsider(now);
    }
    return status(now);
  }

  /** The stretches whose samples are still needed. */
  public Set<Long> stretches() {
    Set<Long> needed = new HashSet<>(stretchesUnderReview);
    needed.addAll(study == null ? Set.of() : study.stretches());
    return needed;
  }

  /** The plan whose tables the loop lacks, and wants through {@link #supply}. */
  public OptionalInt wantedPlan() {
    return baseline.number() == baselineNumber()
        ? OptionalInt.empty()
        : OptionalInt.of(baselineNumber());
  }

  public void supply(PlanTable table) {
    if (table.number() == baselineNumber()) {
      baseline = table;
    }
  }

  /**
   * Returns a review to run, whose outcome must reach {@link #conclude} before there is another.
   */
  public Optional<ReviewTask> tick(long now) {
    long passed = Math.min(now - lastTick, 2 * TICK_MILLIS);
    lastTick = now;
    measurement.observe(meter, now);
    watch.observe(meter, members.names().size(), now);
    safeguard.observe(orders.getActivePlan(), meter, now);
    if (!isPlanning()) {
      return Optional.empty();
    }
    if (drift == null && baselineNumber() != 0) {
      members
          .driftFrom(baseline)
          .filter(_ -> proposal == null)
          .ifPresentOrElse(this::noticed, () -> counterDrift().ifPresent(this::trafficMoved));
    }
    if (study == null
        && (now >= restUntil || safeguard.failed().isPresent() || counterDrift().isPresent())) {
      begin(PlanTrigger.PERIODIC);
    }
    if (study != null && study.advance(passed)) {
      members.askForDigests();
    }
    return dueReview(now);
  }

  /** Takes what came of the last review. The tables of its plan must be served by now. */
  public void conclude(ReviewResult verdict, long now) {
    SamplingSession reviewed = underReview;
    underReview = null;
    stretchesUnderReview = Set.of();
    if (reviewed == null || !reviewed.equals(study)) {
      return;
    }
    reviewed.remember(verdict.evidence());
    if (verdict.finding().isPresent()) {
      proposal = verdict.finding().get().proposal();
      safeguard.proposed(proposal, fallback(), window());
      cause = PlanTrigger.MORE_EVIDENCE;
      choicesChanged = false;
      restWindows = 1;
    } else if (reviewed.hasReviewedWholeWindow()) {
      rest(now);
    }
  }

  /** Starts over for other members or settings, with the evidence so far. */
  private void reconsider(long now) {
    Optional<PlannerSettings> before = choices;
    choices = PlannerSettings.of(orders.getSettings());
    choicesChanged |= before.isPresent() && !before.equals(choices);
    inherited = study != null && isPlanning() ? study.past() : inherited;
    study = null;
    drift = null;
    proposal = null;
    restWindows = 1;
    safeguard.forget();
    watch.rebase(now);
    if (isPlanning()) {
      begin(choicesChanged ? PlanTrigger.SETTINGS_CHANGED : PlanTrigger.PERIODIC);
    }
  }

  private Optional<Drift> counterDrift() {
    return watch.drift(orders.getSettings().getDriftThresholdPercent());
  }

  /** What was seen of the old traffic would only mislead. */
  private void trafficMoved(Drift noticed) {
    study = null;
    noticed(noticed);
  }

  private void noticed(Drift noticed) {
    drift = noticed;
    cause = PlanTrigger.of(noticed);
    restWindows = 1;
    if (study == null) {
      begin(cause);
    }
  }

  private void begin(PlanTrigger why) {
    cause = why;
    study = new SamplingSession(window(), lastStretch::incrementAndGet, inherited);
    inherited = WorkloadSample.EMPTY;
  }

  private void rest(long now) {
    study = null;
    drift = null;
    if (counterDrift().isPresent()) {
      watch.rebase(now);
    }
    safeguard.relent();
    restUntil = now + restWindows * window();
    restWindows = Math.min(2 * restWindows, LONGEST_REST_WINDOWS);
  }

  private Optional<ReviewTask> dueReview(long now) {
    if (study == null || underReview != null || proposal != null) {
      return Optional.empty();
    }
    Optional<PlanProbation> failed = safeguard.failed();
    if (failed.isPresent()) {
      underReview = study;
      return Optional.of(
          new RollbackTask(failed.get().earlier(), failed.get().rollBack(draft()), study.past()));
    }
    Optional<CounterReading> recent = meter.since(now - RECENT_MILLIS);
    if (!study.isDue() || recent.isEmpty()) {
      return Optional.empty();
    }
    underReview = study;
    stretchesUnderReview = study.stretches();
    return Optional.of(new PlanSearchTask(study.takeEvidence(), situation(recent.get()), draft()));
  }

  /** The plan in force, if it is one to go back to. No plan at all is an empty one. */
  private Optional<PlanTable> fallback() {
    if (orders.getPendingPlan() != 0) {
      return safeguard.earlier();
    }
    if (orders.getActivePlan() == 0) {
      return Optional.of(PlanTable.builder(0, members.names()).build());
    }
    return isOutdated() ? Optional.empty() : Optional.of(baseline);
  }

  private boolean isOutdated() {
    return choicesChanged || !baseline.members().equals(members.names());
  }

  private ReviewContext situation(CounterReading recent) {
    long cap = orders.getSettings().getMaxBytesToMove();
    boolean replicasOnly =
        cause.reason().equals(DriftDetector.WRITE_MIX_MOVED)
            && !isOutdated()
            && !baseline.routes().isEmpty();
    return new ReviewContext(
        members.names(),
        members.fleet(),
        members.digests(),
        choices.orElseThrow(),
        !members.serveHttp(),
        baseline,
        baseline.number() != 0 && isOutdated(),
        recent.score(),
        new PlanConstraints(
            prices.prices(),
            cap > 0 ? cap : FleetCapacity.UNLIMITED,
            replicasOnly,
            safeguard.leastGain()));
  }

  private Proposal draft() {
    PlanTrigger why = baselineNumber() == 0 ? PlanTrigger.FIRST_PLAN : cause;
    return Proposal.newBuilder()
        .setNumber(orders.getLastPlan() + 1)
        .setReason(why.reason())
        .setMessage(why.message())
        .setStrategy(orders.getSettings().getStrategy())
        .build();
  }

  private AnalyzerStatus status(long now) {
    AnalyzerStatus.Builder status = AnalyzerStatus.newBuilder();
    meter.since(now - RECENT_MILLIS).ifPresent(recent -> status.setRecent(recent.figures()));
    if (drift != null) {
      status.setDrift(drift);
    }
    if (proposal != null) {
      status.setProposal(proposal);
    }
    if (orders.getActivePlan() != 0 && measurement.result().isPresent()) {
      status.setMeasured(measurement.result().get().figures());
      status.setMeasuredPlan(orders.getActivePlan());
    }
    return status.build();
  }

  /** A plan that awaits approval is replaced only by one that beats it. */
  private int baselineNumber() {
    return orders.getPendingPlan() != 0 ? orders.getPendingPlan() : orders.getActivePlan();
  }

  private boolean isPlanning() {
    return choices.isPresent() && members.names().size() > 1;
  }

  private long window() {
    return Math.max(TICK_MILLIS, orders.getSettings().getWindowMillis());
  }
}
