package dev.shoal.sidecar;

import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.PlanTable;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A real sidecar follows plans with group tables. */
class GroupPlanFetchTest {
  private static final String ROUTE_PAGE = "/route?url=/item/7";

  @RegisterExtension final SidecarHarness harness = new SidecarHarness();

  @Test
  void aPlanThatCameWithoutItsGroupsIsFetchedAgainFromANodeThatHasThem() throws Exception {
    FakeNode released = harness.node("a");
    FakeNode upgraded = harness.node("b");
    View view =
        SampleFleets.view(
            1,
            SampleFleets.member("a", released.address(), harness.application().address()),
            SampleFleets.member("b", upgraded.address(), harness.application().address()));
    released.publish(view, PlanTable.builder(1, List.of("a", "b")).build());
    upgraded.publish(view, plan(1, 1));
    SidecarServer sidecar = harness.sidecar("--http-port 0 --node " + released.address());
    SidecarHarness.awaitAdmin(sidecar, ROUTE_PAGE, "plan 1 has no route for it");

    released.close();
    SidecarHarness.awaitAdmin(sidecar, ROUTE_PAGE, "plan 1 routes it to b");

    upgraded.publish(view, plan(2, 0));
    SidecarHarness.awaitAdmin(sidecar, ROUTE_PAGE, "plan 2 routes it to a");
  }

  private static PlanTable plan(int number, int group) {
    return PlanTable.builder(number, List.of("a", "b"))
        .groups(
            new GroupTableEditor().put(WireHashes.ofRequestType("/item/7"), group).table(), false)
        .routeGroup(0, new int[] {0}, 1)
        .routeGroup(1, new int[] {1}, 1)
        .build();
  }
}
