package dev.shoal.sidecar.fleet;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.MissRatioSampling;
import dev.shoal.protocol.routing.PlanTable;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.List;
import java.util.Optional;

/**
 * The view and the plan by which a sidecar routes.
 *
 * @param preferredZone the zone whose members get requests first, or empty for none
 */
public record FleetRoutingState(View view, PlanTable plan, String preferredZone) {
  /** The state before any node has answered. */
  public static final FleetRoutingState UNKNOWN =
      new FleetRoutingState(View.getDefaultInstance(), PlanTable.NONE);

  public FleetRoutingState(View view, PlanTable plan) {
    this(view, plan, "");
  }

  /**
   * Returns the state that prefers the sidecar's own zone, if the rules ask for that.
   *
   * @param ownName the member in the sidecar's pod, whose zone counts if it is known
   * @param otherwise the sidecar's zone if not, which may be empty too
   */
  public FleetRoutingState seenFrom(String ownName, String otherwise) {
    if (!view.getHttpRules().getPreferOwnZone()) {
      return this;
    }
    String zone =
        view.getMembersList().stream()
            .filter(member -> member.getName().equals(ownName) && !member.getZone().isEmpty())
            .map(Member::getZone)
            .findAny()
            .orElse(otherwise);
    return new FleetRoutingState(view, plan, zone);
  }

  /** The members that may be sent requests. */
  public List<Member> active() {
    return ViewQueries.active(view);
  }

  /**
   * Whether a member accepts a request type. A member that is warming up accepts a growing share of
   * the types. They are chosen by hash, so a type that it has accepted stays accepted, and it fills
   * with objects that it will go on being asked for.
   */
  public static boolean accepts(Member member, long requestType) {
    return member.getWithheldPercent() == 0
        || MissRatioSampling.rank(requestType) % 100 >= member.getWithheldPercent();
  }

  /**
   * Returns the state after a node has reported the view {@code heard}, or empty if that view is
   * older than the one already known.
   */
  Optional<FleetRoutingState> withReportedView(View heard) {
    if (ViewQueries.shareAMember(view, heard)) {
      return heard.getNumber() < view.getNumber()
          ? Optional.empty()
          : Optional.of(new FleetRoutingState(heard, plan));
    }
    if (heard.getMembersCount() == 0 && heard.getNumber() < view.getNumber()) {
      return Optional.empty();
    }
    // No node is in both views, so this may be a fleet that was deleted and created again. Its
    // views and plans are numbered from 1, so the old numbers and the old plan do not apply.
    return Optional.of(new FleetRoutingState(heard, PlanTable.NONE));
  }
}
