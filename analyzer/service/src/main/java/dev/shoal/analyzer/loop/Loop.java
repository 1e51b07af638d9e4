package dev.shoal.analyzer.loop;

import dev.shoal.analyzer.measuring.DriftWatch;
import dev.shoal.analyzer.measuring.Meter;
import dev.shoal.analyzer.measuring.PriceList;
import dev.shoal.analyzer.measuring.Reading;
import dev.shoal.analyzer.reviewing.Choices;
import dev.shoal.analyzer.reviewing.Review;
import dev.shoal.analyzer.reviewing.RollBack;
import dev.shoal.analyzer.reviewing.Search;
import dev.shoal.analyzer.reviewing.Situation;
import dev.shoal.analyzer.reviewing.Terms;
import dev.shoal.analyzer.reviewing.Verdict;
import dev.shoal.analyzer.sampling.Sample;
import dev.shoal.analyzer.sampling.Stretches;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.Drift;
import dev.shoal.fleet.v1.NodeReport;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.fleet.v1.RequestSample;
import dev.shoal.fleet.v1.Tracking;
import dev.shoal.planner.model.Fleet;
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
public final class Loop {
  /** How often {@link #tick} is to be called. */
  public static final long TICK_MILLIS = 500;

  private static final long RECENT_MILLIS = 4000;
  private static final int LONGEST_REST_WINDOWS = 16;

  /** The key accesses in one round of reports, so that intake does not grow with the fleet. */
  private static final int FLEET_BUDGET = 1 << 18;

  private final Meter meter = new Meter();
  private final DriftWatch watch = new DriftWatch();
  private final Members members = new Members();
  private final PriceList prices = new PriceList();
  private final Safeguard safeguard = new Safeguard();
  private final AtomicLong lastStretch;
  private AnalyzerOrders orders = AnalyzerOrders.getDefaultInstance();
  private Optional<Choices> choices = Optional.empty();
  private PlanTable baseline = PlanTable.NONE;
  private boolean choicesChanged;
  private Measurement measurement = new Measurement(0);
  private Cause cause = Cause.FIRST_PLAN;
  private Sample inherited;
  private @Nullable Study study;
  private @Nullable Study underReview;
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
  public Loop(Sample inherited, long stretchesFrom, long now) {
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
        .setStretch(study == null ? Stretches.NONE : study.add(calls))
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
      measurement = new Measurement(now);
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
  public Optional<Review> tick(long now) {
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
      begin(Cause.PERIODIC);
    }
    if (study != null && study.advance(passed)) {
      members.askForDigests();
    }
    return dueReview(now);
  }

  /** Takes what came of the last review. The tables of its plan must be served by now. */
  public void conclude(Verdict verdict, long now) {
    Study reviewed = underReview;
    underReview = null;
    stretchesUnderReview = Set.of();
    if (reviewed == null || !reviewed.equals(study)) {
      return;
    }
    reviewed.remember(verdict.evidence());
    if (verdict.finding().isPresent()) {
      proposal = verdict.finding().get().proposal();
      safeguard.proposed(proposal, fallback(), window());
      cause = Cause.MORE_EVIDENCE;
      choicesChanged = false;
      restWindows = 1;
    } else if (reviewed.hasReviewedWholeWindow()) {
      rest(now);
    }
  }

  /** Starts over for other members or settings, with the evidence so far. */
  private void reconsider(long now) {
    Optional<Choices> before = choices;
    choices = Choices.of(orders.getSettings());
    choicesChanged |= before.isPresent() && !before.equals(choices);
    inherited = study != null && isPlanning() ? study.past() : inherited;
    study = null;
    drift = null;
    proposal = null;
    restWindows = 1;
    safeguard.forget();
    watch.rebase(now);
    if (isPlanning()) {
      begin(choicesChanged ? Cause.SETTINGS_CHANGED : Cause.PERIODIC);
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
    cause = Cause.of(noticed);
    restWindows = 1;
    if (study == null) {
      begin(cause);
    }
  }

  private void begin(Cause why) {
    cause = why;
    study = new Study(window(), lastStretch::incrementAndGet, inherited);
    inherited = Sample.EMPTY;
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

  private Optional<Review> dueReview(long now) {
    if (study == null || underReview != null || proposal != null) {
      return Optional.empty();
    }
    Optional<Probation> failed = safeguard.failed();
    if (failed.isPresent()) {
      underReview = study;
      return Optional.of(
          new RollBack(failed.get().earlier(), failed.get().rollBack(draft()), study.past()));
    }
    Optional<Reading> recent = meter.since(now - RECENT_MILLIS);
    if (!study.isDue() || recent.isEmpty()) {
      return Optional.empty();
    }
    underReview = study;
    stretchesUnderReview = study.stretches();
    return Optional.of(new Search(study.takeEvidence(), situation(recent.get()), draft()));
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

  private Situation situation(Reading recent) {
    long cap = orders.getSettings().getMaxBytesToMove();
    boolean replicasOnly =
        cause.reason().equals(DriftWatch.WRITE_MIX_MOVED)
            && !isOutdated()
            && !baseline.routes().isEmpty();
    return new Situation(
        members.names(),
        members.fleet(),
        members.digests(),
        choices.orElseThrow(),
        !members.serveHttp(),
        baseline,
        baseline.number() != 0 && isOutdated(),
        recent.score(),
        new Terms(
            prices.prices(), cap > 0 ? cap : Fleet.UNLIMITED, replicasOnly, safeguard.leastGain()));
  }

  private Proposal draft() {
    Cause why = baselineNumber() == 0 ? Cause.FIRST_PLAN : cause;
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
