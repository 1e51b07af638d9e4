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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Fleet control for one fleet: it publishes the views, and rolls out the plans. This is a passive
 * state machine that one thread uses at a time. The nodes' answers and the time (in nanoseconds, as
 * from {@link System#nanoTime}) go in, and orders for the nodes come out.
 *
 * <p>Orders carry only state that has already been stored, so two operators that run at once cannot
 * publish different views under one number.
 */
public final class FleetControl {
  private final StoredFleetState state;
  private final NodeStatusTable statuses = new NodeStatusTable();
  private final NodeStatusTable attachedStatuses = new NodeStatusTable();
  private final AttachedNodeOrders attachedOrders = new AttachedNodeOrders(attachedStatuses);
  private final ViewPublisher views = new ViewPublisher(statuses, attachedStatuses);
  private final PlanRollout plans = new PlanRollout(statuses);
  private final DemandMeter meter = new DemandMeter();
  private Optional<AnalyzerStatus> analyzer = Optional.empty();
  private Optional<String> problem = Optional.empty();
  private DesiredFleet desired;
  private int laterViewChecked;
  private long reloadedAtNanos = Long.MIN_VALUE;

  public FleetControl(FleetStore store, DesiredFleet desired) {
    state = new StoredFleetState(store);
    this.desired = desired;
    statuses.setCandidates(desired.candidates());
    attachedStatuses.setCandidates(desired.attached());
  }

  public void want(DesiredFleet desired) {
    this.desired = desired;
    attachedStatuses.setCandidates(desired.attached());
    statuses.setCandidates(desired.candidates());
  }

  public DesiredFleet desired() {
    return desired;
  }

  /**
   * Records a node's answer. The answers of one node must be passed in the order in which it gave
   * them.
   */
  public void answered(CandidateNode asked, NodeStatus status, long askedAt, long now) {
    if (!status.getName().equals(asked.name())) {
      // Some other node has been given the address.
      failed(asked, askedAt, now);
      return;
    }
    if (askedAt < reloadedAtNanos) {
      return;
    }
    statuses.answered(asked, status, now);
    meter.add(status);
    // The node has a later view than this instance, so another operator may have written one.
    if (status.getViewNumber() > Math.max(view().getNumber(), laterViewChecked)) {
      laterViewChecked = status.getViewNumber();
      state.markStale();
    }
  }

  public void failed(CandidateNode asked, long askedAt, long now) {
    statuses.failed(asked, askedAt, now);
  }

  /** Records an attached node's answer, which is empty if the call failed. */
  public void attachedAnswered(
      CandidateNode asked, Optional<NodeStatus> status, long askedAt, long now) {
    // Some other node may have been given the address.
    status
        .filter(it -> it.getName().equals(asked.name()))
        .ifPresentOrElse(
            it -> attachedStatuses.answered(asked, it, now),
            () -> attachedStatuses.failed(asked, askedAt, now));
  }

  /** Records the analyzer's latest answer, which is empty if the call failed. */
  public void analyzerAnswered(Optional<AnalyzerStatus> status) {
    analyzer = status;
  }

  /**
   * Decides the next view and the plans' next phases, and stores them. It blocks as long as the
   * store does.
   */
  public void step(long now) {
    meter.tick(statuses.answers().keySet(), curveNodes(), now);
    try {
      if (state.refresh()) {
        // The stored state is not the one that this instance knew. Answers from before now may
        // predate it, so drop them, and ignore the calls that are still in flight.
        statuses.forgetAnswers();
        views.onStateReloaded();
        reloadedAtNanos = now;
        // The load may have taken long, so this step's time is too early to start a fence from.
        problem = Optional.empty();
        return;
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
    NodeStatus last = statuses.answers().get(candidate.name());
    if (last == null || view().getNumber() == 0) {
      return orders.build();
    }
    if (last.getViewNumber() < view().getNumber()) {
      orders.setView(view());
    }
    return orders
        .setIncarnation(last.getIncarnation())
        .setCalm(ViewFence.isCalm(state.fleet()))
        .setSampleBits(meter.sampleBits())
        .setActivePlan(PlanRollout.numberIn(PLAN_PHASE_APPLIED, records()))
        .setStagedPlan(PlanRollout.numberIn(PLAN_PHASE_ROLLING_OUT, records()))
        .setAnalyzerAddress(desired.analyzerAddress())
        .build();
  }

  /** Returns the orders for each attached node that is due for a call in this round. */
  public Map<CandidateNode, NodeOrders> attachedOrders(long now) {
    attachedOrders.follow(view());
    int plan = PlanRollout.numberIn(PLAN_PHASE_APPLIED, records());
    Map<CandidateNode, NodeOrders> orders = new LinkedHashMap<>();
    desired.attached().stream()
        .filter(node -> attachedOrders.isDue(node, now))
        .forEach(node ->
            orders.put(node, attachedOrders.ordersFor(node, plan, desired.analyzerAddress())));
    return orders;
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
    if (isDashboardOpen()) {
      orders.addAllPlans(records());
      meter.demand().map(FleetDemand::avoidableMisses).ifPresent(orders::addAllAvoidableMisses);
    }
    return Optional.of(orders.build());
  }

  /**
   * Whether {@link #status} is worth reporting yet: every candidate has answered or failed at least
   * once, or there is a problem to report.
   */
  public boolean hasInitialStatus() {
    return problem.isPresent() || statuses.allHaveBeenAsked();
  }

  public FleetStatus status() {
    return new FleetStatus(
        view(),
        Map.copyOf(statuses.answers()),
        statuses.isSettled(view()) && views.isBalanced(view()),
        records(),
        analyzer,
        problem,
        meter.demand(),
        Map.copyOf(attachedStatuses.answers()));
  }

  /**
   * Returns the largest fleet size to estimate the miss-ratio curve for, or 0. The autoscaler may
   * want the curve, and so does the dashboard while it is open.
   */
  private int curveNodes() {
    return desired.curveNodes() == 0 && isDashboardOpen()
        ? view().getMembersCount()
        : desired.curveNodes();
  }

  private boolean isDashboardOpen() {
    return analyzer.filter(AnalyzerStatus::getWatched).isPresent();
  }

  private View view() {
    return state.fleet().getView();
  }

  private List<PlanRecord> records() {
    return state.fleet().getPlansList();
  }
}
