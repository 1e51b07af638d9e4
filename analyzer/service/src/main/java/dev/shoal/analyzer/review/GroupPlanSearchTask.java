package dev.shoal.analyzer.review;

import dev.shoal.analyzer.counters.CounterReading;
import dev.shoal.analyzer.learning.GroupEvidence;
import dev.shoal.analyzer.learning.GroupLearner;
import dev.shoal.analyzer.learning.LoggedCall;
import dev.shoal.fleet.v1.Proposal;
import dev.shoal.planner.model.PlanScore;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.protocol.routing.GroupTable;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Searches for a plan over the learner's groups that is worth its moves. Most reviews end at a
 * cheap first test, of whether the labels learned since the last plan could gain enough.
 *
 * @param activePlan the number of the plan in force, under which the calls of the trial were served
 * @param draft the number, reason and strategy that a proposal is to have
 */
public record GroupPlanSearchTask(FleetAtReview fleet, int activePlan, Proposal draft)
    implements ReviewTask {
  /**
   * The smallest gain that is worth a plan, in cost per read and as a share of the cost. Both are
   * lower than for a plan from one window, as this forecast leaves out what the freed memory gains.
   */
  private static final double MIN_GAIN = 0.003;

  private static final double MIN_GAIN_SHARE = 0.015;

  private static final int MIN_TRIAL_CALLS = 1000;
  private static final int MAX_TRIAL_CALLS = 16_384;

  /**
   * A search waits until this share of all the calls so far is new, up to the size of a trial. The
   * more has been learned, the less a few more calls can change.
   */
  private static final double MIN_NEW_CALL_SHARE = 0.1;

  /** Sampling rests if fewer reads than this share are remote. */
  private static final double MIN_REMOTE_SHARE = 0.01;

  /** Sampling also rests if request types predict less than this share of the reads. */
  private static final double MIN_PREDICTED_SHARE = 0.02;

  /** A plan is expected to serve for this many times as long as its groups have been learned. */
  private static final double HORIZON_FACTOR = 3;

  private static final double MIN_FULLNESS_TO_ANTICIPATE = 0.5;

  /** Nodes that are this full are taken to be evicting. */
  private static final double EVICTING_FULLNESS = 0.9;

  /**
   * Routes are charged for a load above this, which leaves room for error below the load that
   * spills.
   */
  private static final double EVEN_LOAD = 1.06;

  /** Routes for the groups, with what they are expected to gain per read. */
  private record Option(RouteTable routes, double load, double netGain) {}

  @Override
  public ReviewResult run(ReviewSources sources) {
    Optional<GroupEvidence> learned = sources.learner().evidence();
    if (learned.isEmpty()) {
      return ReviewResult.noPlan("").withStillLearning(true);
    }
    GroupEvidence evidence = learned.get();
    List<LoggedCall> trial =
        latest(evidence, evidence.callsSinceSearch()).stream()
            .filter(call -> call.plan() == activePlan)
            .toList();
    double callsWanted =
        Math.clamp(
            MIN_NEW_CALL_SHARE * (double) evidence.totalCalls(),
            MIN_TRIAL_CALLS,
            MAX_TRIAL_CALLS / 2.0);
    boolean canJudge = trial.size() >= callsWanted;
    GroupForecast forecast =
        new GroupForecast(
            canJudge ? trial : latest(evidence, MAX_TRIAL_CALLS),
            fleet.baseline(),
            fleet.members(),
            PlanTableTranslator.groupRoutesOf(fleet.baseline(), fleet.members()),
            evidence.firstCalls(),
            comingPressure(evidence));
    ReviewResult result =
        canJudge || fleet.baselineOutdated()
            ? search(evidence, forecast, sources.learner())
            : ReviewResult.noPlan(ReviewVerdict.tooFewCalls(fleet, trial.size(), callsWanted));
    boolean promising =
        fleet.measured().remote() > MIN_REMOTE_SHARE
            && forecast.predictedShare() > MIN_PREDICTED_SHARE;
    return result.withStillLearning(promising);
  }

  private ReviewResult search(
      GroupEvidence evidence, GroupForecast forecast, GroupLearner learner) {
    RouteTable inForce = forecast.inForce();
    double spillNow = spillAt(fleet.measured().load(), CounterReading.UNEVEN_LOAD);
    double requiredGain = fleet.requiredGain(MIN_GAIN, MIN_GAIN_SHARE);
    double maxGain = forecast.maxGain() + spillNow;
    if (!fleet.baselineOutdated() && maxGain < requiredGain) {
      return ReviewResult.noPlan(ReviewVerdict.gainTooSmall(fleet, maxGain, requiredGain));
    }
    learner.noteSearch();
    GroupWorkload workload = new GroupWorkload(evidence, fleet.nodes());
    GroupPlanner planner = new GroupPlanner(workload, evidence, fleet);
    GroupMoves moves = new GroupMoves(evidence, inForce, planner.held(), fleet);

    // An uneven load that the routes in force do not explain is not one that new routes would mend.
    double loadInForce =
        workload.loadUnder(workload.routesOf(fleet.baseline(), fleet.members()), fleet.nodes());
    double spillMended =
        inForce.isEmpty() ? spillNow : Math.min(spillNow, spillAt(loadInForce, EVEN_LOAD));
    Function<RouteTable, Option> judged =
        routes -> {
          double load = workload.loadUnder(routes, fleet.nodes());
          double moving = moves.estimate(routes) / horizonReads(evidence);
          return new Option(
              routes,
              load,
              forecast.gainOf(routes) + spillMended - spillAt(load, EVEN_LOAD) - moving);
        };
    // After a change of members or settings only a whole new search will do.
    List<RouteTable> options =
        fleet.baselineOutdated() ? List.of(planner.improved()) : planner.options();
    Option best =
        options.stream()
            .map(moves::capped)
            .map(judged)
            .max(Comparator.comparingDouble(Option::netGain))
            .orElseThrow();

    if (!fleet.baselineOutdated() && best.netGain() < requiredGain) {
      return ReviewResult.noPlan(ReviewVerdict.gainTooSmall(fleet, best.netGain(), requiredGain));
    }
    GroupTable groups = moves.capped(learner.export(), best.routes(), draft.getNumber());
    return ReviewResult.found(
        fleet.candidate(
            draft,
            workload
                .tableOf(draft.getNumber(), best.routes(), fleet.members())
                .groups(groups, fleet.keysSeen()),
            predicted(best, forecast),
            moves.of(best.routes(), groups),
            forecast.coverage()));
  }

  /**
   * Nodes that are still filling evict nothing, so their remote reads do not yet show the need for
   * a plan. Waiting for that would only leave more copies in the wrong place. So for a first plan,
   * this returns the share of the copies that will find no room within the horizon, at the present
   * inflow.
   */
  private double comingPressure(GroupEvidence evidence) {
    double fullness = fleet.fullness();
    if (fleet.baseline().groups().size() > 0
        || fullness < MIN_FULLNESS_TO_ANTICIPATE
        || fullness > EVICTING_FULLNESS) {
      return 0;
    }
    double inflow = (1 - fleet.measured().local()) * horizonReads(evidence);
    return Math.max(0, 1 - 1 / (fullness * (1 + inflow / (double) fleet.itemsHeld())));
  }

  private double horizonReads(GroupEvidence evidence) {
    return HORIZON_FACTOR * evidence.totalReads() / fleet.pools();
  }

  /**
   * Predicts the figures without the evictions to come, because a plan that only prevents those
   * will measure no better than the fleet does today.
   */
  private PlanScore predicted(Option option, GroupForecast forecast) {
    PlanScore present = fleet.repriced();
    double gain =
        Math.min(forecast.withoutComingPressure().gainOf(option.routes()), present.remote());
    return new PlanScore(
        present.local() + gain,
        present.remote() - gain,
        present.miss(),
        present.cost() - gain,
        option.load());
  }

  private double spillAt(double load, double spillingLoad) {
    return Math.max(0, load - spillingLoad) / fleet.nodes();
  }

  private static List<LoggedCall> latest(GroupEvidence evidence, long count) {
    List<LoggedCall> calls = evidence.calls();
    return calls.subList(
        (int) Math.max(0, calls.size() - Math.min(count, MAX_TRIAL_CALLS)), calls.size());
  }
}
