package dev.shoal.control;

import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_APPLIED;
import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_PROPOSED;
import static dev.shoal.fleet.v1.PlanPhase.PLAN_PHASE_ROLLING_OUT;

import dev.shoal.control.scaling.DemandMeter;
import dev.shoal.control.scaling.FleetDemand;
import dev.shoal.fleet.v1.AnalyzerOrders;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.NodeOrders;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.PlanRecord;
import dev.shoal.fleet.v1.StoredFleet;
import dev.shoal.fleet.v1.View;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * One fleet's control as a passive state machine: answers and the time go in, orders come out.
 * Orders only ever carry what has been stored. One thread uses it at a time.
 */
public final class FleetControl {
  private final StoredFleetState state;
  private final NodeStatusTable sightings = new NodeStatusTable();
  private final ViewPublisher views = new ViewPublisher(sightings);
  private final PlanRollout plans = new PlanRollout(sightings);
  private final DemandMeter meter = new DemandMeter();
  private Optional<AnalyzerStatus> analyzer = Optional.empty();
  private Optional<String> problem = Optional.empty();
  private DesiredFleet desired;
  private int laterViewChecked;
  private long overtakenAt = Long.MIN_VALUE;
  private View weighed = View.getDefaultInstance();
  private boolean balanced;

  public FleetControl(FleetStore store, DesiredFleet desired) {
    state = new StoredFleetState(store);
    this.desired = desired;
    sightings.list(desired.candidates());
  }

  public void want(DesiredFleet desired) {
    this.desired = desired;
    sightings.list(desired.candidates());
  }

  public DesiredFleet desired() {
    return desired;
  }

  /** Answers from one candidate must come in the order in which it gave them. */
  public void answered(CandidateNode asked, NodeStatus status, long askedAt, long now) {
    if (!status.getName().equals(asked.name())) {
      // Some other node has been given the address.
      failed(asked, askedAt, now);
      return;
    }
    if (askedAt < overtakenAt) {
      return;
    }
    sightings.answered(asked, status);
    meter.add(status);
    if (status.getViewNumber() > Math.max(view().getNumber(), laterViewChecked)) {
      laterViewChecked = status.getViewNumber();
      state.doubt();
    }
  }

  public void failed(CandidateNode asked, long askedAt, long now) {
    sightings.failed(asked, askedAt, now);
  }

  /** Takes the analyzer's latest answer, or that there was none. */
  public void analyzerSaid(Optional<AnalyzerStatus> status) {
    analyzer = status;
  }

  /** Decides what comes next, and stores it. It blocks as long as the store does. */
  public void step(long now) {
    meter.tick(sightings.answers().keySet(), curveNodes(), now);
    try {
      if (state.refresh()) {
        // What was heard may be older than a state that someone else wrote.
        sightings.forgetAnswers();
        overtakenAt = now;
      }
      StoredFleet next = views.next(state.fleet(), desired, now);
      List<PlanRecord> records = plans.next(next, desired, analyzer, now);
      state.replace(next.toBuilder().clearPlans().addAllPlans(records).build());
      problem = Optional.empty();
    } catch (RuntimeException e) {
      problem = Optional.of(Objects.requireNonNullElse(e.getMessage(), e.toString()));
    }
  }

  public NodeOrders ordersFor(CandidateNode candidate) {
    NodeOrders.Builder orders = NodeOrders.newBuilder().setViewNumber(view().getNumber());
    NodeStatus last = sightings.answers().get(candidate.name());
    if (last == null || view().getNumber() == 0) {
      return orders.build();
    }
    if (last.getViewNumber() < view().getNumber()) {
      orders.setView(view());
    }
    return orders
        .setIncarnation(last.getIncarnation())
        .setSampleBits(meter.sampleBits())
        .setActivePlan(PlanRollout.numberIn(PLAN_PHASE_APPLIED, records()))
        .setStagedPlan(PlanRollout.numberIn(PLAN_PHASE_ROLLING_OUT, records()))
        .setAnalyzerAddress(desired.analyzerAddress())
        .build();
  }

  /** Empty while there is no view to tell the analyzer of. */
  public Optional<AnalyzerOrders> analyzerOrders() {
    if (view().getNumber() == 0 || desired.analyzerAddress().isEmpty()) {
      return Optional.empty();
    }
    int rolling = PlanRollout.numberIn(PLAN_PHASE_ROLLING_OUT, records());
    AnalyzerOrders.Builder orders =
        AnalyzerOrders.newBuilder()
            .setView(view())
            .setSettings(desired.planning())
            .setActivePlan(PlanRollout.numberIn(PLAN_PHASE_APPLIED, records()))
            .setPendingPlan(
                rolling != 0 ? rolling : PlanRollout.numberIn(PLAN_PHASE_PROPOSED, records()))
            .setLastPlan(PlanRollout.lastNumber(records()));
    if (isWatched()) {
      orders.addAllPlans(records());
      meter.demand().map(FleetDemand::avoidableMisses).ifPresent(orders::addAllAvoidableMisses);
    }
    return Optional.of(orders.build());
  }

  /** Whether {@link #status} rests on a call to every candidate, or says what prevents that. */
  public boolean hasLookedAround() {
    return problem.isPresent() || sightings.allHaveBeenAsked();
  }

  public FleetStatus status() {
    return new FleetStatus(
        view(),
        Map.copyOf(sightings.answers()),
        sightings.isSettled(view()) && isBalanced(),
        records(),
        analyzer,
        problem,
        meter.demand());
  }

  private boolean isBalanced() {
    if (!weighed.equals(view())) {
      weighed = view();
      balanced = ViewPublisher.isBalanced(weighed);
    }
    return balanced;
  }

  /** The autoscaler may want a miss-ratio curve, and so does the dashboard while it is open. */
  private int curveNodes() {
    return desired.curveNodes() == 0 && isWatched()
        ? view().getMembersCount()
        : desired.curveNodes();
  }

  private boolean isWatched() {
    return analyzer.filter(AnalyzerStatus::getWatched).isPresent();
  }

  private View view() {
    return state.fleet().getView();
  }

  private List<PlanRecord> records() {
    return state.fleet().getPlansList();
  }
}
