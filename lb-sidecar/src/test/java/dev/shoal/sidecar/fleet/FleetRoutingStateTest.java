package dev.shoal.sidecar.fleet;

import static dev.shoal.sidecar.SampleFleets.member;
import static dev.shoal.sidecar.SampleFleets.plan;
import static dev.shoal.sidecar.SampleFleets.view;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.routing.PlanTable;
import org.junit.jupiter.api.Test;

class FleetRoutingStateTest {
  private final Member a = member("a", "a:1", "");
  private final Member b = member("b", "b:1", "");
  private final FleetRoutingState fleet = new FleetRoutingState(view(5, a, b), plan(2, "/", "a"));

  @Test
  void aLaterViewKeepsThePlan() {
    assertThat(fleet.withReportedView(view(6, a)))
        .contains(new FleetRoutingState(view(6, a), fleet.plan()));
  }

  @Test
  void aNodeThatIsBehindOrNotYetAMemberIsIgnored() {
    assertThat(fleet.withReportedView(view(4, a))).isEmpty();
    assertThat(fleet.withReportedView(View.getDefaultInstance())).isEmpty();
  }

  @Test
  void aFleetMadeAgainIsFollowedFromItsFirstView() {
    View reborn = view(1, a.toBuilder().setIncarnation(99).build());

    assertThat(fleet.withReportedView(reborn))
        .contains(new FleetRoutingState(reborn, PlanTable.NONE));
  }
}
