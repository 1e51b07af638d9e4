package dev.shoal.control;

import dev.shoal.control.scaling.FleetDemand;
import dev.shoal.fleet.v1.AnalyzerStatus;
import dev.shoal.fleet.v1.MemberState;
import dev.shoal.fleet.v1.NodeStatus;
import dev.shoal.fleet.v1.PlanPhase;
import dev.shoal.fleet.v1.PlanRecord;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What fleet control last saw of a fleet.
 *
 * @param nodes the candidates that answer, by name
 * @param settled whether every member has the view and is serving, and no slot is being handed over
 *     or still has to be
 * @param plans the latest plans, oldest first
 * @param analyzer empty while the analyzer does not answer
 * @param problem why fleet control cannot act, such as a stored state that it cannot read or write
 * @param demand empty until the nodes have been answering for some seconds
 * @param attached the attached nodes that answer, by name. The view lists those that are admitted.
 */
public record FleetStatus(
    View view,
    Map<String, NodeStatus> nodes,
    boolean settled,
    List<PlanRecord> plans,
    Optional<AnalyzerStatus> analyzer,
    Optional<String> problem,
    Optional<FleetDemand> demand,
    Map<String, NodeStatus> attached) {

  /** Whether the node is an active member that serves. */
  public boolean isServing(String name) {
    NodeStatus node = nodes.get(name);
    return node != null && node.getServing() && isActive(name);
  }

  public boolean isActive(String name) {
    return stateOf(name).equals(Optional.of(MemberState.MEMBER_STATE_ACTIVE));
  }

  /**
   * Whether the node can be stopped without losing cached data: it is drained, or is not a member.
   */
  public boolean mayStop(String name) {
    return stateOf(name).map(MemberState.MEMBER_STATE_DRAINED::equals).orElse(true);
  }

  /** Whether no slot is in transit and every member has its full share of requests. */
  public boolean isSteady() {
    return settled
        && ViewQueries.active(view).stream().allMatch(member -> member.getWithheldPercent() == 0);
  }

  /** The plan in force. */
  public Optional<PlanRecord> appliedPlan() {
    return plans.stream().filter(plan -> plan.getPhase() == PlanPhase.PLAN_PHASE_APPLIED).findAny();
  }

  private Optional<MemberState> stateOf(String name) {
    return view.getMembersList().stream()
        .filter(member -> member.getName().equals(name))
        .findAny()
        .map(member -> member.getState());
  }
}
